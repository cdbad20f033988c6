"""A whole station network in one run: plan the batches, run each, and gather them."""
