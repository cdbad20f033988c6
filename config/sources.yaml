# Where the records are served. docs/sources.md explains the keys, and how to add a source.
sources:
  ocean:
    title: Global ocean temperature anomalies, 90°S to 90°N
    cadence: monthly
    addresses:
      - key: noaaglobaltemp
        title: NOAAGlobalTemp, ocean 90°S to 90°N
        url: https://www.ncei.noaa.gov/data/noaa-global-surface-temperature/v6.1/access/timeseries/
        file: aravg.mon.ocean.90S.90N.v*.asc
      - key: climate-at-a-glance
        title: NOAA Climate at a Glance, global ocean (two decimals)
        url: https://www.ncei.noaa.gov/access/monitoring/climate-at-a-glance/global/time-series/globe/ocean/tavg/1/0/1850-{year}/data.csv
        mirror: []
      # The paper's own file is no longer served.
      - key: ncdc
        title: NOAA NCDC ocean anomalies (the paper's file)
        mirror: [monthly.ocean.90S.90N.df_1901-2000mean*.dat]
        closed: true

  arizona:
    title: Mean temperature of southwest Arizona
    cadence: monthly
    addresses:
      - key: nclimdiv
        title: NOAA nClimDiv, Arizona division 5 (Southwest)
        url: https://www.ncei.noaa.gov/monitoring-content/data/us/climdiv/monthly/current/
        stamp: procdate.txt
        file: climdiv-tmpcdv-v1.0.0-{stamp}
        mirror: [climdiv-tmpcdv-v*]
        stations: ["0205"]
      - key: climate-at-a-glance
        title: NOAA Climate at a Glance, Arizona division 5 (Southwest)
        url: https://www.ncei.noaa.gov/access/monitoring/climate-at-a-glance/divisional/time-series/0205/tavg/1/0/1895-{year}/data.csv
        mirror: []

  moscow:
    title: Mean temperature of Moscow
    cadence: monthly
    addresses:
      - key: ghcn-m
        title: NOAA GHCN-M v4 unadjusted, Moscow
        url: https://www.ncei.noaa.gov/pub/data/ghcn/v4/ghcnm.tavg.latest.qcu.tar.gz
        mirror: [ghcnm.tavg.latest.qcu.tar.gz, ghcnm.tavg.v4.*.qcu.tar.gz, ghcnm.tavg.v4.*.qcu.dat]
        stations: [RSXLT181644, RSM00027612]
        # July 2010 is the event under study, and an outlier check may well flag it.
        keep_flags: OST
      - key: crutem
        title: Met Office and CRU CRUTEM, station 276120 (Moscow)
        url: https://www.metoffice.gov.uk/hadobs/crutem4/data/station_files/CRUTEM.4.3.0.0.station_files.zip
        mirror: [CRUTEM.*.station_files.zip, "276120"]
        stations: ["276120"]
        closed: true

  # For `tendency stations` and `neighbours: ghcn`. Nothing else downloads these.
  ghcn-m:
    title: GHCN-M v4
    cadence: never
    keep: 2
    addresses:
      - key: ghcn-m
        title: NOAA GHCN-M v4 unadjusted
        url: https://www.ncei.noaa.gov/pub/data/ghcn/v4/ghcnm.tavg.latest.qcu.tar.gz
        mirror: [ghcnm.tavg.latest.qcu.tar.gz, ghcnm.tavg.*.qcu.tar.gz, ghcnm.tavg.*.qcu.dat]
        whole: true

  ghcn-m-inventory:
    title: GHCN-M's inventory
    cadence: never
    keep: 1
    addresses:
      - key: ghcn-m
        title: NOAA GHCN-M v4, the inventory alone
        mirror: ["*.inv"]
        whole: true

  ghcn-daily-stations:
    title: GHCN-Daily's list of stations
    cadence: never
    keep: 1
    addresses:
      - key: ghcn-daily
        title: NOAA GHCN-Daily, the stations
        url: https://noaa-ghcn-pds.s3.amazonaws.com/ghcnd-stations.txt
        whole: true

  ghcn-daily-inventory:
    title: GHCN-Daily's list of years
    cadence: never
    keep: 1
    addresses:
      - key: ghcn-daily
        title: NOAA GHCN-Daily, the stations' years
        url: https://noaa-ghcn-pds.s3.amazonaws.com/ghcnd-inventory.txt
        whole: true
