"""A whole station network: read it in batches, plan, analyse it in batches, and gather them."""
