"""The signals, experiments and claims of Restrepo et al. (2014)."""
