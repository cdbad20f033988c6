"""A grid's maps and page."""
