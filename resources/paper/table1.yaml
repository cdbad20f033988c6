# The numbers of Table 1 of Restrepo et al. (2014), for the levels 0 to 6, with their printed digits.
columns:
  ne:
    name: NE, the mean number of extrema over N,
    printed: [1.000, 0.422, 0.166, 0.065, 0.026, 0.017, 0.006]
  de:
    name: DE, the mean distance between extrema,
    printed: [1.00, 2.38, 6.10, 15.9, 42.0, 112, 290]
  ne_de:
    name: NE × DE
    printed: [1.000, 1.00, 1.01, 1.04, 1.1, 1.3, 1.8]
  norm_ratio:
    name: The baseline's mean norm over the signal's
    printed: [1.00, 0.37, 0.21, 0.14, 0.09, 0.06, 0.04]
remarks:
  ne.5:
    correction: 0.012
    note: The row's own NE × DE = 1.3 and DE = 112 give 0.012.
