"""The invented station in NOAA's formats."""

from itertools import groupby

from readers.climate import (
    DAYS,
    MONTHLY,
    YEARS,
    Sample,
    days,
    fahrenheit,
    midrange,
    months,
    rounded_in_f,
    rows,
    series,
    tenths,
    wide,
    years,
)

ID, NAME = "USC00990001", "ELM FLAT 2 NE, ZZ US"
MAX, MIN, ANOMALY = "maximum temperature", "minimum temperature", "temperature anomaly"
RAIN = "precipitation"
ARCTIC = days(mean=-12, swing=16, spread=6)
TROPICS = days(mean=27, swing=1, spread=7)
ISLAND = days(mean=4, swing=2, spread=4)
UNFLAGGED = DAYS[:5] + DAYS[6:]
OCEAN = months(1880)


def dly(steps, elements, flagged=None):
    lines = []
    for (y, m), month in groupby(steps, lambda s: (s.y, s.m)):
        month = list(month)
        for element, value in elements.items():
            cells = [f"{tenths(value(s)):5} {'I' if s is flagged else ' '}6" for s in month]
            lines.append(f"{ID}{y}{m:02}{element}" + "".join(cells))
            lines[-1] += "-9999   " * (31 - len(cells))
    return rows(lines, str)


def ghcnm(station, steps=MONTHLY, element="TAVG", flagged=None):
    def cell(s):
        return f"{round(s.t * 100):5} {'O' if s is flagged else ' '}k"

    return wide(steps, cell, station + "{}" + element)


def inventory(station, name):
    return f"{station} {55.5:8.4f} {-37.25:9.4f} {120:6.1f} {name:30}\n"


def climdiv(code, element="02"):
    return wide(MONTHLY, lambda s: f"{fahrenheit(s.t, 1):7.2f}", code + element + "{}", "   ")


def by_station(s):
    values = {"TMAX": s.high, "TMIN": s.low, "TOBS": s.t, "PRCP": s.rain}
    flag = "I" if s is DAYS[5] else ""
    return "\n".join(
        f"{ID},{s.date:%Y%m%d},{name},{tenths(v)},,{flag},6,0700" for name, v in values.items()
    )


def export(steps, **columns):
    """As Climate Data Online writes it, every cell in quotation marks."""
    lines = [["STATION", "NAME", "DATE", *columns]]
    lines += [[ID, NAME, s.label, *(cell(s) for cell in columns.values())] for s in steps]
    return rows(lines, lambda line: ",".join(f'"{cell}"' for cell in line))


def extremes(steps, write, **more):
    return export(steps, TMAX=lambda s: write(s.high), TMIN=lambda s: write(s.low), **more)


def in_f(step):
    return (rounded_in_f(step.high) + rounded_in_f(step.low)) / 2


def padded(value):
    return f"{tenths(value):5}"


def glance(title, unit, header, steps, line):
    return f"{title}\nUnits: {unit}\nBase Period: 1901-2000\nMissing: -99\n{header}\n" + rows(
        steps, line
    )


def psl(value, about):
    body = wide(MONTHLY, lambda s: f"{value(s):8.2f}", " {}")
    return f" 1990 1994\n 1990{'  -99.99' * 12}\n{body}  -99.99\n  {about}\n"


def anomaly(step):
    return step.anomaly


_EXTREMES = {"TMAX": lambda s: s.high, "TMIN": lambda s: s.low, "PRCP": lambda s: s.rain}
_OLD = f"GHCND:{ID},ELM FLAT ZZ US"
_FLAGS = "Measurement Flag,Quality Flag,Source Flag,Time of Observation"
_OHIO = (
    glance(
        "Ohio, Average Temperature",
        "Degrees Fahrenheit",
        "Date,Value,Anomaly",
        MONTHLY,
        lambda s: f"{s.date:%Y%m},{fahrenheit(s.t, 1)},{s.anomaly}",
    )
    + "199501,-99,-99\n"
)
NOAA = {
    "dly": Sample(dly(DAYS, _EXTREMES, DAYS[5]), series(UNFLAGGED, midrange), says="1 flagged I"),
    "dly, sparse mean": Sample(
        dly(DAYS, _EXTREMES) + dly(DAYS[:31], {"TAVG": lambda s: s.t}), series(DAYS, midrange)
    ),
    "dly, full mean": Sample(
        dly(DAYS[:31], _EXTREMES) + dly(DAYS, {"TAVG": lambda s: s.t}), series(DAYS)
    ),
    "dly, rain on request": Sample(
        dly(DAYS, _EXTREMES),
        series(DAYS, lambda s: s.rain),
        RAIN,
        "mm",
        options={"column": "prcp"},
    ),
    "by station": Sample(rows(DAYS, by_station), series(UNFLAGGED, midrange)),
    "by station, with a header": Sample(
        "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n" + rows(DAYS, by_station),
        series(UNFLAGGED, midrange),
    ),
    "access CSV": Sample(
        extremes(
            DAYS,
            padded,
            TMIN_ATTRIBUTES=lambda s: (
                ",I,6" if s is DAYS[5] else ("H,,S", ",,W,", ",,6,0700")[s.d % 3]
            ),
        ),
        series(UNFLAGGED, midrange),
        says="tenths of °C",
    ),
    "access CSV, island": Sample(extremes(ISLAND, padded), series(ISLAND, midrange)),
    "access CSV, mean only": Sample(export(ISLAND, TAVG=lambda s: padded(s.t)), series(ISLAND)),
    **{
        f"export in {unit}, {place}": Sample(extremes(steps, write), series(steps, mean), says=unit)
        for place, steps in {"mild": DAYS, "arctic": ARCTIC, "tropics": TROPICS}.items()
        for unit, write, mean in (
            ("°F", fahrenheit, in_f),
            ("°C", str, midrange),
            ("tenths of °C", tenths, midrange),
        )
    },
    **{
        f"export in °F, {place}": Sample(
            extremes(steps, fahrenheit).replace("USC", country), series(steps, in_f)
        )
        for place, country, steps in (
            ("high desert", "USC", days(mean=8, spread=21)),
            ("Siberia", "RSM", days(mean=-9, swing=30, spread=11)),
        )
    },
    "export in °F, island": Sample(extremes(ISLAND, fahrenheit), series(ISLAND, in_f)),
    "export in °F, maxima only": Sample(
        export(DAYS, TMAX=lambda s: fahrenheit(s.high)),
        series(DAYS, lambda s: rounded_in_f(s.high)),
        MAX,
    ),
    "export in °F, told by the rain": Sample(
        export(TROPICS, PRCP=lambda s: f"{s.rain / 25.4:.2f}", TAVG=lambda s: fahrenheit(s.t)),
        series(TROPICS, lambda s: rounded_in_f(s.t)),
        says="inches",
    ),
    "export in °C, arctic means": Sample(export(ARCTIC, TAVG=lambda s: s.t), series(ARCTIC)),
    "export through a spreadsheet": Sample(
        "STATION,NAME,DATE,TMAX,TMIN\n"
        + rows(
            DAYS,
            lambda s: f'{ID},"{NAME}",{s.m}/{s.d}/{s.y},{fahrenheit(s.high)},{fahrenheit(s.low)}',
        ),
        series(DAYS, in_f),
    ),
    "old export": Sample(
        f"STATION,STATION_NAME,DATE,TMAX,{_FLAGS},TMIN,{_FLAGS}\n"
        + rows(
            DAYS,
            lambda s: (
                f"{_OLD},{s.date:%Y%m%d},{tenths(s.high)}, ,{'G' if s is DAYS[5] else ' '},0,9999,"
                f"{tenths(s.low)}, , ,0,0700"
            ),
        )
        + f"{_OLD},19930101,-9999, , , ,9999,-9999, , , ,9999\n",
        series(UNFLAGGED, midrange),
    ),
    "web service": Sample(
        "date,datatype,station,attributes,value\n"
        + rows(
            DAYS,
            lambda s: f'{s.date},TAVG,GHCND:{ID},"H,{"X" * (s is DAYS[5])},S,",{tenths(s.t)}',
        ),
        series(UNFLAGGED),
    ),
    "old export as text": Sample(
        f"{'STATION':17} {'STATION_NAME':30} DATE     TMAX     TMIN     \n"
        f"{'-' * 17} {'-' * 30} -------- -------- -------- \n"
        + rows(
            DAYS,
            lambda s: (
                f"GHCND:{ID} {'ELM FLAT 2 NE ZZ US':>30} {s.date:%Y%m%d} "
                f"{fahrenheit(s.high):<8} {fahrenheit(s.low):<8} "
            ),
        ),
        series(DAYS, in_f),
    ),
    "old monthly export": Sample(
        "STATION,STATION_NAME,DATE,EMXT,MMXT,MMNT,MNTM\n"
        + rows(
            MONTHLY,
            lambda s: f"{_OLD},{s.date:%Y%m%d},300,{tenths(s.high)},{tenths(s.low)},{tenths(s.t)}",
        ),
        series(MONTHLY),
    ),
    "GSOM": Sample(
        extremes(
            MONTHLY,
            lambda v: f"{v + 0.01:.2f}",
            EMXT=lambda s: s.high + 8,
            TAVG=lambda s: f"{s.t:.2f}",
            TAVG_ATTRIBUTES=lambda s: "2,W",
        ),
        series(MONTHLY),
    ),
    "GSOM in °F": Sample(
        extremes(MONTHLY, lambda v: fahrenheit(v, 1), TAVG=lambda s: fahrenheit(s.t, 1)),
        series(MONTHLY, lambda s: rounded_in_f(s.t, 1)),
    ),
    "GSOY in °F": Sample(
        export(YEARS, TAVG=lambda s: fahrenheit(s.t, 1)),
        series(YEARS, lambda s: rounded_in_f(s.t, 1)),
    ),
    "GSOY in °C": Sample(export(YEARS, TAVG=lambda s: s.t), series(YEARS)),
    "GSOD": Sample(
        "STATION,DATE,NAME,TEMP,TEMP_ATTRIBUTES,DEWP,DEWP_ATTRIBUTES,MAX,MIN,FRSHTT\n"
        + rows(
            ARCTIC,
            lambda s: f"99000199999,{s.label},ELM,{fahrenheit(s.t, 1)},24,9999.9,0,9999.9,9999.9,0",
        ),
        series(ARCTIC, lambda s: rounded_in_f(s.t, 1)),
    ),
    "GHCN-M": Sample(ghcnm("ZZM00099001", flagged=MONTHLY[0]), series(MONTHLY[1:])),
    "GHCN-M, flag kept": Sample(
        ghcnm("ZZM00099001", flagged=MONTHLY[0]),
        series(MONTHLY),
        says="Kept 1 flagged value: 1991-01",
        options={"keep_flags": "OS"},
    ),
    "GHCN-M v3, maxima": Sample(ghcnm("99900099001", element="TMAX"), series(MONTHLY), MAX),
    "nClimDiv": Sample(climdiv("0205"), series(MONTHLY, lambda s: rounded_in_f(s.t, 1))),
    "nClimDiv county, minima": Sample(
        climdiv("02013", "28"), series(MONTHLY, lambda s: rounded_in_f(s.t, 1)), MIN
    ),
    "at a glance, °F with anomalies": Sample(
        _OHIO, series(MONTHLY, lambda s: rounded_in_f(s.t, 1))
    ),
    "at a glance, anomalies in °F": Sample(
        _OHIO, series(MONTHLY, lambda s: s.anomaly / 1.8), ANOMALY, options={"column": "Anomaly"}
    ),
    "at a glance, one month of maxima": Sample(
        "# Ohio July Maximum Temperature\n# Units: Degrees Fahrenheit\nDate,Value\n"
        + rows(YEARS, lambda s: f"{s.y}07,{fahrenheit(s.t, 1)}"),
        series(YEARS, lambda s: rounded_in_f(s.t, 1)),
        MAX,
    ),
    "at a glance, no unit line": Sample(
        "Ohio, Average Temperature, January-December\nDate,Value,Anomaly\n"
        + rows(YEARS, lambda s: f"{s.y}12,{fahrenheit(s.t, 1)},{s.anomaly}"),
        series(YEARS, lambda s: rounded_in_f(s.t, 1)),
    ),
    "at a glance, departures": Sample(
        "# Title: Global Ocean Average Temperature Departures\n# Units: Degrees Celsius\n"
        "# Base Period: 1901-2000\nDate,Departure from Average\n"
        + rows(MONTHLY, lambda s: f"{s.date:%Y%m},{s.anomaly}"),
        series(MONTHLY, anomaly),
        ANOMALY,
    ),
    "at a glance, rain": Sample(
        glance(
            "Ohio, Precipitation, April",
            "Inches",
            "Date,Value,Anomaly",
            YEARS,
            lambda s: f"{s.y}04,{s.rain},{s.anomaly}",
        ),
        series(YEARS, lambda s: s.rain),
        RAIN,
        "in",
    ),
    "at a glance, degree days": Sample(
        glance(
            "Ohio, Heating Degree Days",
            "Fahrenheit Degree-Days",
            "Date,Value",
            YEARS,
            lambda s: f"{s.y}04,{s.rain}",
        ),
        series(YEARS, lambda s: s.rain),
        "degree days",
        "Fahrenheit Degree-Days",
    ),
    "NOAAGlobalTemp": Sample(
        rows(OCEAN, lambda s: f"{s.y} {s.m:3} {s.anomaly:11.6f}" + " -999.000000" * 7),
        series(OCEAN, anomaly),
        ANOMALY,
    ),
    "NOAAGlobalTemp, annual": Sample(
        rows(YEARS, lambda s: f"{s.y} {s.anomaly:11.6f}" + "    0.001234" * 4),
        series(YEARS, anomaly),
        ANOMALY,
    ),
    "NOAAGlobalTemp, old": Sample(
        rows(OCEAN, lambda s: f"{s.y} {s.m:2} {s.anomaly:9.4f}") + "1884  1 -999.0000\n",
        series(OCEAN, anomaly),
        ANOMALY,
    ),
    "NOAAGlobalTemp, old annual": Sample(
        rows(years(1880), lambda s: f"{s.y} {s.anomaly:9.4f}") + "1920 -999.0000\n",
        series(years(1880), anomaly),
        ANOMALY,
    ),
    "PSL": Sample(psl(lambda s: s.t, "Nino 4 SST"), series(MONTHLY)),
    "PSL anomalies": Sample(psl(anomaly, "Nino Anom 3.4 Index"), series(MONTHLY, anomaly), ANOMALY),
    "PSL index": Sample(psl(anomaly, "SOI from the CPC"), series(MONTHLY, anomaly), None, ""),
    "PSL CSV": Sample(
        "Date,  Nino Anom 3.4 Index  missing value -99.99 https://example.org/month/\n"
        "1990-12-01,-9999.000\n" + rows(MONTHLY, lambda s: f"{s.date},{s.anomaly:9.3f}"),
        series(MONTHLY, anomaly),
        ANOMALY,
    ),
}
