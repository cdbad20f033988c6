"""The paper's tables, figures and part of the page."""
