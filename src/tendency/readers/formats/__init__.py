"""A file for each agency or format."""
