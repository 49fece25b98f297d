"""What is checked before a fit: the arguments, the valid region, and whether an MLE can exist."""
