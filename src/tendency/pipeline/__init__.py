"""The steps that the command line and the workflow share."""
