"""The invented station in the formats of the other agencies."""

from readers.climate import (
    DAYS,
    MONTHLY,
    MONTHS,
    YEARS,
    Sample,
    days,
    midrange,
    months,
    rows,
    series,
    tenths,
    wide,
    years,
)
from readers.noaa_samples import ANOMALY, MAX, MIN, RAIN, UNFLAGGED, anomaly

SPACED, COMMAS = "".join(f"{m:>7}" for m in MONTHS), ",".join(MONTHS)
OLD, OLD_YEARS, CET = months(1850), years(1850), days(1772, 366)


def high(step):
    return step.high


def low(step):
    return step.low


def rain(step):
    return step.rain


def bounds(step):
    widths = (0.1, 0.2, 0.2, 0.25, 0.3)
    return "".join(f"{step.anomaly + side * w:9.3f}" for w in widths for side in (-1, 1))


def crutem(number="990010", end=""):
    return (
        f"Number= {number}\nName= ELM FLAT------\nCountry= NOWHERE\nLat=   55.5\nLong=  -37.2\n"
        f"Height= 12\nNormals={'   5.0' * 12}\nObs:\n1990{' -99.0' * 12}{end}\n"
    ) + wide(MONTHLY, lambda s: f"{s.t:6.1f}", end=end)


def berkeley_station(kind):
    return (
        f"% A station summary.\n%    Berkeley ID#:  9901\n%    Record Type:   {kind}\n%\n"
        "%              Raw Data      QC    Continuity    Adjusted Data    Regional Expectation\n"
        "% Year, Month, Temperature, Anomaly, Failed, Breaks, Temperature, Anomaly, "
        "Temperature, Anomaly\n"
    ) + rows(
        MONTHLY,
        lambda s: (
            f"  {s.y} {s.m:5} {s.t:9.3f} {s.anomaly:9.3f} {int(s is MONTHLY[0]):5}     0 "
            f"{s.low:9.3f} {s.anomaly + 1:9.3f} {s.high:9.3f}     0.100"
        ),
    )


def berkeley_table(shift):
    return (
        "%                  Monthly          Annual\n"
        "% Year, Month,  Anomaly, Unc.,   Anomaly, Unc.\n \n"
    ) + rows(MONTHLY, lambda s: f"  {s.y} {s.m:5} {s.anomaly + shift:9.3f}  0.380  0.100    NaN")


def ecad(element, meaning, value, station=99):
    return (
        "EUROPEAN CLIMATE ASSESSMENT & DATASET (ECA&D), file created on 01-02-2020\n\n"
        "FILE FORMAT (MISSING VALUE CODE IS -9999):\n\n01-06 STAID: Station identifier\n"
        f"24-28 {element}   : {meaning}\n\n"
        f"This is the blended series of station ELM FLAT, NOWHERE (STAID: {station}).\n\n"
        f"STAID, SOUID,    DATE,   {element}, Q_{element}\n"
    ) + rows(
        DAYS,
        lambda s: (
            f"{station:6},{100 + s.y % 2:6},{s.date:%Y%m%d},{tenths(value(s)):5},"
            f"{int(s is DAYS[5]):5}"
        ),
    )


def smhi(parameters, header, cells):
    return (
        "Stationsnamn;Stationsnummer;Stationsnät;Mäthöjd (meter över marken)\n"
        f"Almö A;99010;SMHIs stationsnät;2.0\n\nParameternamn;Beskrivning;Enhet\n{parameters}\n\n"
        "Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet);Latitud (decimalgrader);"
        "Longitud (decimalgrader)\n1990-01-01 00:00:00;1999-01-01 00:00:00;5.0;57.1000;12.2000\n\n"
        f"Från Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn;{header};;Tidsutsnitt:\n"
    ) + rows(
        DAYS,
        lambda s: (
            f"1990-12-31 18:00:01;{s.date} 18:00:00;{s.date};{cells(s)}"
            + ";;Tidsperiod (fr.o.m.) = 1990-01-01 00:00:00 (UTC)" * (s in DAYS[:3])
        ),
    )


def quoted(*cells):
    return ",".join(f'"{cell}"' for cell in cells)


def bom_months(code, value=lambda s: s.t):
    return f"Product code,Station Number,Year,{COMMAS},Annual\n" + wide(
        MONTHLY,
        lambda s: ",null" if s is MONTHLY[0] else f",{value(s)}",
        code + ",099001,{}",
        ",null",
    )


def bom_long(code, name):
    return f"Product code,Bureau of Meteorology station number,Year,Month,{name},Quality\n" + rows(
        MONTHLY[1:], lambda s: f"{code},099001,{s.y},{s.m:02},{s.t},Y"
    )


def cet_day(day):
    cells = {s.m: tenths(s.t) for s in CET if s.d == day}
    return f" 1772 {day:4}" + "".join(f"{cells.get(m, -999):5}" for m in range(1, 13))


def met_office(s):
    remark = {1: "  Provisional", 2: "   Change to Elm Road", 3: "$", 4: "  all data from Elm"}
    first = f"{s.high:7.1f}{'*' if s.m == 5 else ' '}" if s is not MONTHLY[0] else "    --- "
    return f"   {s.y} {s.m:3}{first}{s.low:7.1f}      3    55.1    61.0#{remark.get(s.m, '')}"


DWD_DAILY = "STATIONS_ID;MESS_DATUM;QN_4; RSK; TMK; TXK; TNK; TGK;eor\n" + rows(
    DAYS,
    lambda s: (
        f"      9901;{s.date:%Y%m%d};    3;{s.rain:6};{-999 if s is DAYS[5] else s.t:6};"
        f"{-999 if s is DAYS[5] else s.high:6};{s.low:6};  -999;eor"
    ),
)
AGENCIES = {
    "GISS station": Sample(
        f"YEAR,{COMMAS.upper()},D-J-F,M-A-M,J-J-A,S-O-N,metANN\n"
        + wide(MONTHLY, lambda s: f",{999.9 if s is MONTHLY[0] else s.t:.2f}", end=",1.00" * 5),
        series(MONTHLY[1:]),
    ),
    "GISTEMP": Sample(
        f"Land-Ocean: Northern Hemispheric Means\nYear,{COMMAS},J-D,D-N,DJF,MAM,JJA,SON\n"
        + wide(MONTHLY, lambda s: f",{s.anomaly:.2f}".replace("0.", "."), end=",***" * 6),
        series(MONTHLY, anomaly),
        ANOMALY,
    ),
    "GISTEMP text": Sample(
        "   GLOBAL Temperature Index in 0.01 degrees Celsius   base period: 1951-1980\n\n"
        + "".join(
            f"Year{SPACED}    J-D D-N    DJF  MAM  JJA  SON  Year\n"
            + wide(
                part,
                lambda s: f"{round(s.anomaly * 100):5}",
                end="    -22****  *****  -24  -19  -19  {}",
            )
            + "\n"
            for part in (MONTHLY[:24], MONTHLY[24:])
        )
        + "Divide by 100 to get changes in degrees Celsius (deg-C).\n",
        series(MONTHLY, anomaly),
        ANOMALY,
    ),
    "GISTEMP zones": Sample(
        "Year,Glob,NHem,SHem,24N-90N,24S-24N,EQU-24N\n"
        + rows(YEARS, lambda s: f"{s.y},{s.anomaly},.1,.2,.3,.4,.5"),
        series(YEARS, anomaly),
        ANOMALY,
    ),
    "GISTEMP graph": Sample(
        "Land-Ocean Temperature Index (C)\n--------------------------------\n\n"
        "Year No_Smoothing  Lowess(5)\n----------------------------\n"
        + rows(YEARS, lambda s: f"{s.y} {s.anomaly:9.2f}     -0.09"),
        series(YEARS, anomaly),
        ANOMALY,
    ),
    "CRUTEM3": Sample(crutem(), series(MONTHLY)),
    "CRUTEM4": Sample(crutem(end="  501" * 12), series(MONTHLY)),
    "CRU averages": Sample(
        wide(OLD, lambda s: f"{s.anomaly:7.3f}", " {}", " -0.375\n {}" + "     22" * 12),
        series(OLD, anomaly),
        ANOMALY,
    ),
    "HadCRUT4": Sample(
        rows(OLD, lambda s: f"{s.date:%Y/%m} {s.anomaly:8.3f}" + bounds(s)),
        series(OLD, anomaly),
        ANOMALY,
    ),
    "HadCRUT4, annual": Sample(
        rows(OLD_YEARS, lambda s: f"{s.y} {s.anomaly:8.3f}" + bounds(s)),
        series(OLD_YEARS, anomaly),
        ANOMALY,
    ),
    "HadCRUT5, annual": Sample(
        "Time,Anomaly (deg C),Lower confidence limit (2.5%),Upper confidence limit (97.5%)\n"
        + rows(YEARS, lambda s: f"{s.y},{s.anomaly},-0.9,0.9"),
        series(YEARS, anomaly),
        ANOMALY,
    ),
    "HadSST4": Sample(
        "year,month,anomaly,total_uncertainty,uncorrelated_uncertainty,correlated_uncertainty,"
        "bias_uncertainty,coverage_uncertainty,lower_bound_95pct_bias_uncertainty_range\n"
        + rows(MONTHLY, lambda s: f"{s.y},{s.m},{s.anomaly}" + ",0.05" * 6),
        series(MONTHLY, anomaly),
        ANOMALY,
    ),
    "HadCET": Sample(
        "Minimum Central England Temperature (Degrees Celsius)\n1878-1973 A (J., 1974)\n\n"
        f"  Year{SPACED}  Annual\n"
        + wide(MONTHLY, lambda s: f"{s.low:7.1f}", "  {}", "   8.87")
        + f"  1995{'  -99.9' * 13}\n",
        series(MONTHLY, low),
        MIN,
    ),
    "HadCET, old": Sample(
        "MONTHLY MEAN CENTRAL ENGLAND TEMPERATURE (DEGREES C)\n1659-1973 A (J., 1974)\n"
        f"1974ON B (J., 1992)\n\n     {SPACED.upper()}     YEAR\n"
        + wide(months(1659), lambda s: f"{s.t:7.1f}", " {}", "     8.87"),
        series(months(1659)),
    ),
    "HadCET, daily": Sample(
        "\nDate        Value\n" + rows(CET, lambda s: f"{s.date} {s.t:6}"),
        series(CET),
        name="meantemp_daily_totals.txt",
    ),
    "HadCET, daily maxima": Sample(
        "Date        Value\n" + rows(DAYS, lambda s: f"{s.date} {s.t:6}"),
        series(DAYS),
        MAX,
        name="maxtemp_daily_totals.txt",
    ),
    "HadCET, old daily": Sample(rows(range(1, 32), cet_day), series(CET), name="cetdl1772on.dat"),
    "HadCET, old daily, renamed": Sample(
        rows(range(1, 32), cet_day), series(CET), options={"format": "hadcet"}
    ),
    "Met Office station": Sample(
        "Elm Flat\nLocation: 450900E 207200N, Lat 51.500 Lon -1.250, 63 metres amsl\n"
        "Missing data (more than 2 days missing in month) is marked by  ---.\n"
        "   yyyy  mm   tmax    tmin      af    rain     sun\n"
        "              degC    degC    days      mm   hours\n"
        + rows(MONTHLY, met_office)
        + "Site Closed\n",
        series(MONTHLY[1:], midrange),
    ),
    "Met Office station, short rows": Sample(
        "Elm Flat\n   yyyy  mm   tmax    tmin      af    rain     sun\n"
        "              degC    degC    days      mm   hours\n"
        + rows(
            MONTHLY,
            lambda s: (
                f"   {s.y} {s.m:3}{s.high:7}{s.low:8}       3    55.1" + "   61.0" * (s.m > 4)
            ),
        ),
        series(MONTHLY, midrange),
    ),
    "Met Office region": Sample(
        "Monthly, seasonal and annual mean of daily maximum air temperature for Elmshire\n"
        f"Last updated 01-Mar-1995 10:00\nyear{SPACED.lower()}     win     spr     ann\n"
        + wide(MONTHLY, lambda s: f"{s.t:7.1f}", end="    4.10    7.20    9.30")
        + f"1995    3.5    4.5{' ' * 70}    4.10\n",
        series(MONTHLY) | {"1995-01": 3.5, "1995-02": 4.5},
        MAX,
    ),
    "Berkeley station": Sample(berkeley_station("TAVG"), series(MONTHLY[1:]), says="raw"),
    "Berkeley station, maxima": Sample(berkeley_station("TMAX"), series(MONTHLY[1:]), MAX),
    "Berkeley station, adjusted": Sample(
        berkeley_station("TAVG"),
        series(MONTHLY[1:], low),
        "temperature (adjusted)",
        options={"column": "adjusted"},
    ),
    "Berkeley land and ocean": Sample(
        "% Temperatures are in Celsius and reported as anomalies.\n"
        "% Sea Ice Temperature Inferred from Air Temperatures\n"
        + berkeley_table(0)
        + "\n%\n% Sea Ice Temperature Inferred from Water Temperatures\n%\n"
        + berkeley_table(1),
        series(MONTHLY, anomaly),
        ANOMALY,
    ),
    "Berkeley annual": Sample(
        "% Year, Annual Anomaly, Annual Unc., Five-year Anomaly, Five-year Unc.\n\n"
        + rows(YEARS, lambda s: f"  {s.y} {s.anomaly:10.3f}     0.170      NaN      NaN"),
        series(YEARS, anomaly),
        ANOMALY,
    ),
    "Berkeley daily": Sample(
        "% Berkeley Earth. Temperatures are in Celsius and reported as anomalies.\n%\n"
        "% Date Number    Year    Month    Day    Day of Year    Anomaly\n"
        + rows(
            DAYS,
            lambda s: (
                f"  {s.y + (int(f'{s.date:%j}') - 0.5) / 365:.3f} {s.y:8} {s.m:6} {s.d:6} "
                f"{int(f'{s.date:%j}'):8} {s.anomaly:12.3f}"
            ),
        ),
        series(DAYS, anomaly),
        ANOMALY,
    ),
    "ECA&D": Sample(
        ecad("TG", "mean temperature in 0.1 &#176;C", lambda s: s.t), series(UNFLAGGED)
    ),
    "ECA&D maxima": Sample(
        ecad("TX", "maximum temperature in 0.1 °C", high), series(UNFLAGGED, high), MAX
    ),
    "ECA&D rain": Sample(
        ecad("RR", "precipitation amount in 0.1 mm", rain), series(UNFLAGGED, rain), RAIN, "mm"
    ),
    "DWD daily": Sample(DWD_DAILY, series(UNFLAGGED)),
    "DWD hourly": Sample(
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n"
        + rows(
            DAYS[:40],
            lambda s: "\n".join(
                f"  9901;{s.date:%Y%m%d}{h:02};  3;{s.t + h - 11.5:6.1f};  80.0;eor"
                for h in range(24)
            ),
        ),
        series(DAYS[:40]),
    ),
    "DWD annual": Sample(
        "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN_4;JA_N;JA_TT;JA_TX;JA_TN;JA_MX_TX;eor\n"
        + rows(YEARS, lambda s: f"9901;{s.y}0101;{s.y}1231;5;-999;{s.t};{s.high};{s.low};33.0;eor"),
        series(YEARS),
    ),
    "DWD regions": Sample(
        "Zeitreihen fuer Gebietsmittel fuer Bundeslaender, erstellt am: 20200102\n"
        "Jahr;Jahr;Bayern;Deutschland;\n" + rows(YEARS, lambda s: f"{s.y};year;{s.low};{s.t};"),
        series(YEARS),
        options={"column": "Deutschland", "unit": "C"},
    ),
    "MeteoSwiss": Sample(
        "Federal Office of Meteorology and Climatology MeteoSwiss\n\nMonthly homogenized values\n"
        "Station:   Ulmenfläche\nReference date of homogenization:\n   Temperature:  01.12.2009\n"
        "Units:\n   Temperature:     °C\n   Precipitation:   mm\n\n"
        "Year  Month        Temperature      Precipitation  \n"
        "1990     12                 NA               25.7  \n"
        + rows(MONTHLY, lambda s: f"{s.y} {s.m:6} {s.t:18}                 NA  "),
        series(MONTHLY),
    ),
    "MeteoSwiss open data": Sample(
        "station_abbr;reference_timestamp;ths200m0;ths2dymn;ths2dymx;th9120mv;rhs150m0\n"
        + rows(MONTHLY, lambda s: f"ELM;{s.date:%d.%m.%Y} 00:00;{s.t};{s.low};{s.high};0.1;55"),
        series(MONTHLY),
    ),
    "MeteoSwiss climate network": Sample(
        "station/location;date;gre000d0;tre200d0;tre200dn;tre200dx\n"
        + rows(DAYS, lambda s: f"ELM;{s.date:%Y%m%d};-;{s.t};-;-"),
        series(DAYS),
    ),
    **{
        f"SMHI {word}": Sample(
            smhi(
                f"Lufttemperatur;{word}, 1 gång per dygn;celsius",
                "Lufttemperatur;Kvalitet",
                lambda s: f"{s.t};G",
            ),
            series(DAYS),
            variable,
        )
        for word, variable in {"medelvärde": "mean temperature", "min": MIN, "max": MAX}.items()
    },
    "SMHI both extremes": Sample(
        smhi(
            "Lufttemperatur;min, 1 gång per dygn;celsius\nLufttemperatur;max, 1 gång;celsius",
            "Lufttemperatur;Kvalitet;Lufttemperatur;Kvalitet",
            lambda s: f"{s.low};G;{s.high};Y",
        ),
        series(DAYS, midrange),
    ),
    "SMHI rain": Sample(
        smhi(
            "Nederbördsmängd;summa 1 dygn;millimeter",
            "Nederbördsmängd;Kvalitet",
            lambda s: f"{s.rain};G",
        ),
        series(DAYS, rain),
        RAIN,
        "mm",
    ),
    "Canada, daily": Sample(
        '"Station Name","ELM FLAT"\n"Latitude","45.50"\n"Longitude","-73.25"\n\n"Legend"\n'
        '"M","Missing"\n\n'
        + quoted("Date/Time", "Year", "Month", "Day", "Data Quality", "Max Temp (°C)")
        + ',"Max Temp Flag","Min Temp (°C)","Mean Temp (°C)","Heat Deg Days (°C)"\n'
        + rows(DAYS, lambda s: quoted(s.date, s.y, s.m, s.d, "†", s.high, "", s.low, s.t, 3.5)),
        series(DAYS),
    ),
    "Canada, in French": Sample(
        quoted("Longitude (x)", "Latitude (y)", "Nom de la Station", "ID climatologique")
        + ',"Date/Heure","Année","Mois","Jour","Temp max.(°C)","Temp max. Indicateur",'
        '"Temp min.(°C)","Temp moy.(°C)","Temp moy. Indicateur","DJC (°C)","DJR (°C)"\n'
        + rows(
            DAYS,
            lambda s: quoted(
                *(-73.2, 45.5, "ORME", 9900001, s.date, s.y, s.m, s.d),
                *(s.high, "", s.low, s.t, "E" * (s.d == 1), 3.5, 0.0),
            ).replace(".", ","),
        ),
        series(DAYS),
    ),
    "Canada, data service": Sample(
        "x,y,STATION_NAME,CLIMATE_IDENTIFIER,ID,LOCAL_DATE,PROVINCE_CODE,LOCAL_YEAR,LOCAL_MONTH,"
        "LOCAL_DAY,MEAN_TEMPERATURE,MEAN_TEMPERATURE_FLAG,MIN_TEMPERATURE,MAX_TEMPERATURE\n"
        + rows(
            DAYS,
            lambda s: (
                f"-73.2,45.5,ELM,9900001,9900001.{s.y}.{s.m}.{s.d},{s.date} 00:00:00,QC,"
                f"{s.y},{s.m},{s.d},{s.t},,{s.low},{s.high}"
            ),
        ),
        series(DAYS),
    ),
    "Canada, homogenised": Sample(
        "9900001,ELM FLAT  ,QC, station joined, Monthly mean of homogenized daily maximum "
        "temperature, Deg Celcius, Updated to December 1994\n"
        f" Year,{',,'.join(MONTHS)},,Annual,,Winter,\nAnnee,Janv,,Fev,,Mars,,Avr,,Mai,,Juin,,"
        "Juil,,Aout,,Sept,,Oct,,Nov,,Dec,,Annuel,,Hiver,\n"
        + wide(
            MONTHLY,
            lambda s: ",-9999.9,M" if s is MONTHLY[0] else f",{s.t:7}, ",
            end=",-9999.9,M,    1.5, ",
        ),
        series(MONTHLY[1:]),
        MAX,
    ),
    "BoM, a year a row": Sample(bom_months("IDCJAC0004"), series(MONTHLY[1:]), MIN),
    "BoM, monthly": Sample(
        bom_long("IDCJAC0002", "Mean maximum temperature (°C)"), series(MONTHLY[1:]), MAX
    ),
    "BoM, rain": Sample(bom_months("IDCJAC0001", rain), series(MONTHLY[1:], rain), RAIN, "mm"),
    "BoM, daily": Sample(
        "Product code,Bureau of Meteorology station number,Year,Month,Day,"
        "Minimum temperature (Degree C),Days of accumulation of minimum temperature,Quality\n"
        "IDCJAC0011,099001,1990,12,31,,,\n"
        + rows(DAYS, lambda s: f"IDCJAC0011,099001,{s.y},{s.m:02},{s.d:02},{s.low},1,Y"),
        series(DAYS, low),
        MIN,
    ),
    "BoM, ACORN-SAT": Sample(
        "date,maximum temperature (degC),site number,site name\n,,099001,ELM FLAT\n"
        + rows(DAYS, lambda s: f"{s.date},{s.high},,"),
        series(DAYS, high),
        MAX,
    ),
    "BoM, old ACORN-SAT": Sample(
        "MIN TEMP   099001 19901231 19920204 missing_value=99999.9 ELM FLAT\n19901231 99999.9\n"
        + rows(DAYS, lambda s: f"{s.date:%Y%m%d} {s.low:7}"),
        series(DAYS, low),
        MIN,
    ),
    "Climate Explorer": Sample(
        f"# tavg [Celsius] daily mean temperature (adjusted)\n 1990{' -999.9' * 12}\n"
        + wide(MONTHLY, lambda s: f"{s.t:7.1f}", " {}"),
        series(MONTHLY),
    ),
    "Climate Explorer, daily": Sample(
        "# coordinates:  52.10N,    5.18E\n# TMAX [Celsius] daily maximum temperature\n"
        + rows(DAYS, lambda s: f"{s.y:5}{s.m:3}{s.d:3}{s.high:9.2f}"),
        series(DAYS, high),
        MAX,
    ),
    "Climate Explorer, kelvin": Sample(
        "# t2m [K] 2 metre temperature\n"
        + rows(MONTHLY, lambda s: f"{s.y + (s.m - 1) / 12:10.4f} {s.t + 273.15:14.7E}"),
        series(MONTHLY),
    ),
    "Climate Explorer, anomalies in kelvin": Sample(
        "# Ta [K] land temperature averaged over the globe\n"
        + wide(MONTHLY, lambda s: f"{s.anomaly:15.7E}", " {}"),
        series(MONTHLY, anomaly),
        ANOMALY,
    ),
    "Climate Explorer, rain": Sample(
        "# prcp [mm/month] precipitation\n" + wide(MONTHLY, lambda s: f"{s.rain:7.1f}", " {}"),
        series(MONTHLY, rain),
        RAIN,
        "mm",
    ),
    "KNMI daily": Sample(
        "BRON: KNMI\n\nYYYYMMDD  = Datum (YYYY=jaar MM=maand DD=dag)\n"
        "TG        = Etmaalgemiddelde temperatuur (in 0.1 graden Celsius)\n"
        "TN        = Minimum temperatuur (in 0.1 graden Celsius)\n"
        "TNH       = Uurvak waarin TN is gemeten\n"
        "TX        = Maximum temperatuur (in 0.1 graden Celsius)\n\n"
        "# STN,YYYYMMDD,   TG,   TN,  TNH,   TX, T10N\n\n"
        + rows(
            DAYS,
            lambda s: (
                f"  990,{s.date:%Y%m%d},{tenths(s.t):5},{tenths(s.low):5},    4,"
                f"{tenths(s.high):5},     "
            ),
        ),
        series(DAYS),
    ),
}
