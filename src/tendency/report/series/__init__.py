"""One series' figures, sentences and page."""
