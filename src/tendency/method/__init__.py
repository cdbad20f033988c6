"""The ITD, its diagnostics and other trends: arrays in, arrays out."""
