"""A survey's page."""
