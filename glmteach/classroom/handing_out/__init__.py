"""Choose what students get, blank the sheets, and write into a folder with no loss of work."""
