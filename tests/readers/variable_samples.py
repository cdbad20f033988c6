"""The invented station's other variables, in the agencies' formats."""

from readers.agency_samples import AGENCIES, DWD_DAILY, ecad, quoted, rain
from readers.climate import (
    DAYS,
    MONTHLY,
    YEARS,
    Sample,
    fahrenheit,
    rounded_in_f,
    rows,
    series,
    tenths,
    wide,
)
from readers.noaa_samples import ANOMALY, MAX, NOAA, RAIN, UNFLAGGED, anomaly, export, padded

SOME = DAYS[:60]


def asking(variable, text, values, unit, label=None, **more):
    return Sample(text, values, label or variable, unit, options={"variable": variable}, **more)


def inches(step):
    return round(step.rain / 25.4, 2)


def sun(step):
    return round(step.rain / 2, 1)


def level(step):
    return 7000 + tenths(step.t)


def gsod(s):
    fallen = {1: "99.99 ", 2: " 0.00I", 3: " 0.10A"}.get(s.d, f"{inches(s):5.2f}G")
    return (
        f"990001 99999  {s.date:%Y%m%d}  {fahrenheit(s.t, 1):6.1f} 24  9999.9  0  1004.7 24  "
        f"9999.9  0  999.9  0  {999.9 if s.d == 1 else s.rain:5.1f} 24   29.1  999.9  "
        f"{fahrenheit(s.high, 1):6.1f}{'*' if s.d % 2 else ' '} 9999.9  {fallen} 999.9  010000"
    )


def knmi(s):
    fallen = -1 if s.d == 1 else tenths(s.rain)
    return f"  990,{s.date:%Y%m%d},{tenths(s.t):5},{tenths(s.rain) + 50:5},{fallen:5},   12,   14"


def french(s):
    doubt = 2 if s is DAYS[5] else 1
    return (
        f"99001001;ORME;48.8;2.3;50;{s.date:%Y%m%d};{s.rain};{doubt};{s.low};1;1801;9;{s.high};1;"
        f"{s.t};{doubt};{(s.high + s.low) / 2:.1f};1;{s.high - s.low:.1f};1"
    )


GSOD = (
    "STN--- WBAN   YEARMODA    TEMP       DEWP      SLP        STP       VISIB      WDSP     MXSPD"
    "   GUST    MAX     MIN   PRCP   SNDP   FRSHTT\n"
) + rows(SOME, gsod)
KNMI = (
    "BRON: KNMI\n\nYYYYMMDD  = Datum\nTG        = Mean temperature (in 0.1 degrees Celsius)\n"
    "Q         = Globale straling (in J/cm2) / Global radiation (in J/cm2)\n"
    "RH        = Daily precipitation amount (in 0.1 mm) (-1 for <0.05 mm)\n"
    "RHX       = Maximum hourly precipitation amount (in 0.1 mm) (-1 for <0.05 mm)\n"
    "DR        = Precipitation duration (in 0.1 hour)\n\n"
    "# STN,YYYYMMDD,   TG,    Q,   RH,  RHX,   DR\n\n"
) + rows(SOME, knmi)
FRENCH = (
    "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR;TN;QTN;HTN;QHTN;TX;QTX;TM;QTM;TNTXM;QTNTXM;"
    "TAMPLI;QTAMPLI\n"
) + rows(DAYS, french)
ZONES = ("Globe", "NH", "SH", "Trpcs", "NoExt", "SoExt", "NoPol", "SoPol")
UAH = f" Year Mo {' '.join(f'{zone} Land Ocean' for zone in ZONES)} USA48 USA49 AUST\n" + rows(
    MONTHLY, lambda s: f" {s.y} {s.m:2} {s.anomaly:5.2f}" + f" {s.anomaly + 1:5.2f}" * 26
)
VARIABLES = {
    "dly, rain": asking("rain", NOAA["dly"].text, series(UNFLAGGED, rain), "mm", RAIN),
    "dly, range": asking(
        "temperature range", NOAA["dly"].text, series(UNFLAGGED, lambda s: s.high - s.low), "°C"
    ),
    "dly, maxima": asking("tmax", NOAA["dly"].text, series(UNFLAGGED, lambda s: s.high), "°C", MAX),
    "by station, rain": asking(RAIN, NOAA["by station"].text, series(UNFLAGGED, rain), "mm"),
    "access CSV, rain": asking(
        RAIN, export(SOME, PRCP=lambda s: padded(s.rain)), series(SOME, rain), "mm"
    ),
    "export, rain in mm": asking(RAIN, export(SOME, PRCP=rain), series(SOME, rain), "mm"),
    "export, rain in inches": asking(
        RAIN, export(SOME, PRCP=lambda s: f"{inches(s):.2f}"), series(SOME, inches), "in"
    ),
    "GSOM, rain with days missing": asking(
        RAIN,
        export(MONTHLY, PRCP=rain, PRCP_ATTRIBUTES=lambda s: "2,,,W" if s.m == 3 else ",T,,W"),
        series([s for s in MONTHLY if s.m != 3], rain),
        "mm",
        says="marks as incomplete",
    ),
    "GSOY, a letter for the source": Sample(
        export(YEARS, TAVG=lambda s: f"{s.t:.2f}", TAVG_ATTRIBUTES=lambda s: "W0Z"[s.y % 3]),
        series(YEARS),
    ),
    "GSOY, rain": asking(
        RAIN, export(YEARS, PRCP=rain, PRCP_ATTRIBUTES=lambda s: "a,W"), series(YEARS, rain), "mm"
    ),
    "GSOD text": Sample(GSOD, series(SOME, lambda s: rounded_in_f(s.t, 1))),
    "GSOD text, maxima": asking(MAX, GSOD, series(SOME, lambda s: rounded_in_f(s.high, 1)), "°C"),
    "GSOD text, rain": asking(RAIN, GSOD, series([s for s in SOME if s.d > 3], inches), "in"),
    "GSOD text, wind": asking(
        "wind", GSOD, series([s for s in SOME if s.d > 1], rain), "knots", "wind speed"
    ),
    "nClimDiv, rain": Sample(
        wide(MONTHLY, lambda s: f"{inches(s):7.2f}", "020501{}"),
        series(MONTHLY, inches),
        RAIN,
        "in",
    ),
    "KNMI, rain with traces": asking(RAIN, KNMI, series(SOME, lambda s: s.rain * (s.d > 1)), "mm"),
    "KNMI, radiation": asking(
        "global radiation", KNMI, series(SOME, lambda s: tenths(s.rain) + 50), "J/cm2"
    ),
    "KNMI, hourly rain": asking(
        RAIN,
        "# STN,YYYYMMDD,   HH,    T,   RH\n"
        + "".join(
            f"  990,{s.date:%Y%m%d},{h:5},   55,{tenths(s.rain) * (h in (3, 24)):5}\n"
            for s in SOME[:20]
            for h in range(1, 25)
        ),
        series(SOME[:20], lambda s: 2 * s.rain),
        "mm",
    ),
    "Météo-France": Sample(FRENCH.replace(";2;", ";9;"), series(DAYS)),
    "Météo-France, rain": asking(RAIN, FRENCH, series(UNFLAGGED, rain), "mm", says="flagged 2"),
    "Météo-France, range": asking(
        "temperature range", FRENCH, series(DAYS, lambda s: s.high - s.low), "°C", says="TAMPLI"
    ),
    "Météo-France, monthly rain": asking(
        RAIN,
        "NUM_POSTE;NOM_USUEL;AAAAMM;RR;QRR;NBRR;TM;QTM\n"
        + rows(MONTHLY, lambda s: f"99001001;ORME;{s.date:%Y%m};{s.rain};1;30;{s.t};1"),
        series([s for s in MONTHLY if s.m in (2, 4, 6, 9, 11)], rain),
        "mm",
    ),
    "GHCN-M, adjusted another way": Sample(
        NOAA["GHCN-M"].text.replace(" Ok", " Ak"), series(MONTHLY)
    ),
    "DWD, rain": asking(RAIN, DWD_DAILY, series(DAYS, rain), "mm"),
    "ECA&D sunshine": Sample(
        ecad("SS", "sunshine in 0.1 Hours", sun), series(UNFLAGGED, sun), "sunshine", "h"
    ),
    "ECA&D pressure": Sample(
        ecad("PP", "sea level pressure in 0.1 hPa", lambda s: 1000 + s.t),
        series(UNFLAGGED, lambda s: 1000 + s.t),
        "sea level pressure",
        "hPa",
    ),
    "MeteoSwiss open data, rain": asking(
        RAIN, AGENCIES["MeteoSwiss open data"].text, series(MONTHLY, lambda s: 55), "mm"
    ),
    "Met Office station, sunshine": asking(
        "sunshine", AGENCIES["Met Office station"].text, series(MONTHLY, lambda s: 61), "h"
    ),
    "Canada, precipitation": asking(
        RAIN,
        quoted("Date/Time", "Year", "Month", "Mean Temp (°C)", "Total Rain (mm)")
        + ',"Total Precip (mm)","Total Precip Flag"\n'
        + rows(MONTHLY, lambda s: quoted(s.label, s.y, s.m, s.t, 1.0, s.rain, "^" * (s.m == 3))),
        series([s for s in MONTHLY if s.m != 3], rain),
        "mm",
    ),
    "BoM, daily rain": Sample(
        "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount "
        "(millimetres),Period over which rainfall was measured (days),Quality\n"
        + rows(SOME, lambda s: f"IDCJAC0009,099001,{s.y},{s.m:02},{s.d:02},{s.rain},1,Y"),
        series(SOME, rain),
        RAIN,
        "mm",
    ),
    "UAH": Sample(UAH, series(MONTHLY, anomaly), ANOMALY),
    "UAH, a zone": Sample(
        UAH,
        series(MONTHLY, lambda s: s.anomaly + 1),
        "temperature (NH Land) anomaly",
        options={"column": "NH Land"},
    ),
    "PSMSL": Sample(
        rows(MONTHLY, lambda s: f"  {s.y + (s.m - 0.5) / 12:.4f};{level(s):6}; 0;000")
        + "  1995.0417;-99999;00;000\n",
        series(MONTHLY, level),
        "sea level",
        "mm",
    ),
    "PSMSL, annual": Sample(
        rows(YEARS, lambda s: f" {s.y};{level(s):6};N;000"), series(YEARS, level), "sea level", "mm"
    ),
    "SILSO, daily": Sample(
        rows(
            SOME,
            lambda s: (
                f"{s.date:%Y;%m;%d};{s.y + (int(f'{s.date:%j}') - 0.5) / 365:.3f};"
                f"{-1 if s.d == 1 else tenths(s.rain):4}; -1.0;   0;1"
            ),
        ),
        series([s for s in SOME if s.d > 1], lambda s: tenths(s.rain)),
        "sunspot number",
        "count",
    ),
    "SILSO, monthly text": Sample(
        rows(
            MONTHLY,
            lambda s: (
                f"{s.y} {s.m:02} {s.y + (s.m - 0.5) / 12:.3f} {s.rain:6.1f}  -1.0    -1 "
                + "*" * (s in MONTHLY[-3:])
            ),
        ),
        series(MONTHLY, rain),
        "sunspot number",
        "count",
    ),
    "USGS, warmest water": Sample(
        "#   902       00010     00001     Temperature, water, degrees Celsius (Maximum)\n#\n"
        "agency_cd\tsite_no\tdatetime\t902_00010_00001\t902_00010_00001_cd\n5s\t15s\t20d\t14n\t10s\n"
        + rows(SOME, lambda s: f"USGS\t09900001\t{s.date}\t{s.rain}\tA"),
        series(SOME, rain),
        MAX,
    ),
    "DWD, monthly sunshine": asking(
        "sunshine",
        "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN_4;MO_TT;MO_SD_S;eor\n"
        + rows(MONTHLY, lambda s: f"9901;{s.date:%Y%m}01;{s.date:%Y%m}28;5;{s.t};{s.rain};eor"),
        series(MONTHLY, rain),
        "h",
    ),
    "USGS": Sample(
        "#    USGS 09900001 ELM RIVER NEAR OAK, ZZ\n#   TS   parameter  statistic   Description\n"
        "#   901       00060     00003     Discharge, cubic feet per second (Mean)\n#\n"
        "agency_cd\tsite_no\tdatetime\t901_00060_00003\t901_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
        + rows(SOME, lambda s: f"USGS\t09900001\t{s.date}\t{'Ice' if s.d == 2 else s.rain}\tP"),
        series([s for s in SOME if s.d != 2], rain),
        "river flow",
        "ft3/s",
    ),
}
