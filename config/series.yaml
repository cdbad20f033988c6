# The series to analyse. docs/config.md explains the keys.
series:
  ocean:
    title: Global ocean, 1880–2012
    source: ocean
    start: 1880
    end: 2012
    cadence: monthly
    anomalies: mean
    base: 1901-2000
    paper_level: 3
    paper_points: 1596
    paper_note: >-
      The paper used NOAA's ocean record as it stood in 2013. That file is no longer served, and
      NOAA has since reconstructed the record, so in any later release the values differ.

  arizona-annual:
    title: Southwest Arizona, annual, 1948–2011
    source: arizona
    start: 1948
    end: 2011
    cadence: annual
    paper_points: 64
    paper_note: &arizona >-
      The paper names no station. NOAA's climate division "Southwest" is our reading.

  arizona-monthly:
    title: Southwest Arizona, monthly, 1948–2011
    source: arizona
    start: 1948
    end: 2011
    cadence: monthly
    # The paper's tendency lies below the mean only with the seasonal cycle left in.
    anomalies: none
    paper_points: 768
    paper_note: *arizona

  moscow:
    title: Moscow, July, 1881–2011
    source: moscow
    start: 1881
    end: 2011
    season: July
    paper_points: 131
    paper_note: >-
      The paper took the station's record from GISS; ours comes from another archive.

  ocean-latest:
    title: Global ocean, 1880 to the latest month
    source: ocean
    start: 1880
    cadence: monthly
    anomalies: mean
    base: 1901-2000

  arizona-latest:
    title: Southwest Arizona, 1948 to the latest month
    source: arizona
    start: 1948
    cadence: monthly
    base: 1961-1990

  moscow-latest:
    title: Moscow, 1881 to the latest month
    source: moscow
    start: 1881
    cadence: monthly
    base: 1961-1990

  nino12:
    title: Niño 1+2 sea surface, 1950–2010
    builtin: nino12
    cadence: monthly

  fbm:
    title: Fractional Brownian motion, H = 0.7 (synthetic)
    builtin: fbm
    paper_level: 5
    paper_note: The paper's level belongs to its own random draw, which cannot be recovered.

  multiscale:
    title: Multiscale signal (synthetic)
    builtin: multiscale
    paper_level: 1
