"""The command line, for those who teach with the course or change it."""
