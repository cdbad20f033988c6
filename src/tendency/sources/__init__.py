"""Downloads and mirrors, and the store of accepted releases."""
