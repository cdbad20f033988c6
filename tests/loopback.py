"""A server on this machine that imitates the three records' sites, with made-up numbers.

with Loopback() as server:
    config = server.config()                # an override: {"sources": {...}}
    server.publish("ocean", months=2, revision=0.01)
    server.fail("moscow", "cut", times=1)   # a source's name, or part of a path
"""

import gzip
import hashlib
import io
import tarfile
import threading
import zipfile
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, unquote, urlsplit

import numpy as np
import yaml

from tendency.provenance import BUNDLE

OCEAN = "/data/noaa-global-surface-temperature/v6.1/access/timeseries/"
ARIZONA = "/monitoring-content/data/us/climdiv/monthly/current/"
MOSCOW = "/pub/data/ghcn/v4/ghcnm.tavg.latest.qcu.tar.gz"
_GLANCE = "/access/monitoring/climate-at-a-glance"
_YEAR = np.datetime64("today", "Y")
FIRST = {"ocean": OCEAN, "arizona": ARIZONA, "moscow": MOSCOW}
SECOND = {
    "ocean": f"{_GLANCE}/global/time-series/globe/ocean/tavg/1/0/1850-{_YEAR}/data.csv",
    "arizona": f"{_GLANCE}/divisional/time-series/0205/tavg/1/0/1895-{_YEAR}/data.csv",
    "moscow": "/hadobs/crutem4/data/station_files/CRUTEM.4.3.0.0.station_files.zip",
}
QUICK = {"timeout": 5, "backoff": 0, "max_wait": 0.01}
# The first releases end here, which is recent enough not to be stale.
END = np.datetime64("today", "M") - 2
_CLIMATES = {  # first month, mean, seasonal amplitude, noise; all in °C
    "ocean": ("1850-01", -0.3, 0.0, 0.06),
    "arizona": ("1895-01", 21.0, 10.0, 1.0),
    "moscow": ("1779-01", 4.0, 13.0, 1.8),
}


def packaged_sources():
    sources = yaml.safe_load((BUNDLE / "config" / "sources.yaml").read_text("utf-8"))["sources"]
    return {name: sources[name] for name in FIRST}


def made_up(name, end=END):
    """Months and values in °C. A later end adds values and leaves the earlier ones."""
    start, mean, amplitude, noise = _CLIMATES[name]
    months = np.arange(np.datetime64(start), end + 1)
    k = np.arange(len(months))
    trend = 0.8 * (k / 2000) ** 2 + 0.15 * np.sin(k / 110)
    scatter = np.random.default_rng(len(name)).normal(0, noise, len(k))
    return months, mean - amplitude * np.cos(np.pi * k / 6) + trend + scatter


def _years(months, values):
    table = {}
    for month, value in zip(months.astype(int).tolist(), values.tolist(), strict=True):
        table.setdefault(1970 + month // 12, [None] * 12)[month % 12] = value
    return table.items()


def aravg(months, values):
    rest = " -999.000000" * 7
    pairs = zip(months.astype(str), values, strict=True)
    return "".join(f"{m[:4]} {int(m[5:]):2} {v:11.6f}{rest}\n" for m, v in pairs).encode()


def glance(title, unit, column, months, values):
    head = f"# Title: {title}\n# Units: Degrees {unit}\n# Missing: -999\nDate,{column}\n"
    pairs = zip(months.astype(str), values, strict=True)
    return (head + "".join(f"{m[:4]}{m[5:]},{v:.2f}\n" for m, v in pairs)).encode()


def climdiv(division, months, celsius):
    return "".join(
        f"{division}02{year}" + "".join(f"{-99.9 if v is None else v:7.2f}" for v in row) + "   \n"
        for year, row in _years(months, np.round(celsius * 1.8 + 32, 1))
    ).encode()


def ghcnm(station, months, values, flags=()):
    """`flags` maps (year, month) to a quality flag."""
    flags = dict(flags)
    return "".join(
        f"{station}{year}TAVG"
        + "".join(
            "-9999   " if v is None else f"{round(v * 100):5} {flags.get((year, m), ' ')}W"
            for m, v in enumerate(row, 1)
        )
        + "\n"
        for year, row in _years(months, values)
    ).encode()


def crutem(number, months, values):
    head = f"Number= {number}\nName= MADE UP\nCountry= NOWHERE\nLat=   55.0\nLong=  -37.0\nObs:\n"
    rows = (
        f"{year}" + "".join(f"{-99 if v is None else v:6.1f}" for v in row) + " \n"
        for year, row in _years(months, values)
    )
    return (head + "".join(rows)).encode()


def tar_gz(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return gzip.compress(packed.getvalue(), compresslevel=0, mtime=0)


def _ocean(months, values, stamp):
    second = glance("Global Ocean", "Celsius", "Departure from Average", months, values + 0.3)
    return {
        f"{OCEAN}aravg.mon.ocean.90S.90N.v6.1.0.{stamp[:6]}.asc": aravg(months, values),
        f"{OCEAN}aravg.mon.land.90S.90N.v6.1.0.{stamp[:6]}.asc": aravg(months[:9], values[:9]),
        SECOND["ocean"]: second,
    }


def _arizona(months, values, stamp):
    others = {f"02{d:02}": values - d - int(stamp) % 7 / 10 for d in (1, 2, 3, 4, 6, 7)}
    divisions = sorted({**others, "0205": values, "0301": values - 9}.items())
    title, fahrenheit = "Arizona, Climate Division 5 Average Temperature", values * 1.8 + 32
    return {
        f"{ARIZONA}procdate.txt": f"{stamp}  \n".encode(),
        f"{ARIZONA}climdiv-tmpcdv-v1.0.0-{stamp}": b"".join(
            climdiv(division, months, v) for division, v in divisions
        ),
        SECOND["arizona"]: glance(title, "Fahrenheit", "Value", months, np.round(fahrenheit, 1)),
    }


def _moscow(months, values, stamp):
    """RSM00027612 reads 0.2 °C warmer. July 2010 is flagged an outlier, and March 1900 as bad."""
    old, new = months < np.datetime64("2014"), months >= np.datetime64("1937")
    stations = {
        "AAM00000001": (months, values + 5 + int(stamp) % 7),
        "RSM00027612": (months[new], values[new] + 0.2),
        "RSXLT181644": (months[old], values[old], {(2010, 7): "O", (1900, 3): "D"}),
        "ZZM00000002": (months, values - 5),
    }
    base = f"./ghcnm.v4.0.1.{stamp}/ghcnm.tavg.v4.0.1.{stamp}.qcu"
    inventory = "".join(f"{s} {55:8.4f} {37:9.4f} {150:6.1f} {'MADE_UP':30}\n" for s in stations)
    data = b"".join(ghcnm(station, *rest) for station, rest in stations.items())
    closed, packed = months < np.datetime64("2014-06"), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number in range(276090, 276150, 10):
            member = zipfile.ZipInfo(f"CRUTEM.4.3.0.0.station_files/27/{number}")
            shift = (number - 276120) / 10
            archive.writestr(member, crutem(number, months[closed], values[closed] + shift))
    return {
        MOSCOW: tar_gz({f"{base}.inv": inventory.encode(), f"{base}.dat": data}),
        SECOND["moscow"]: packed.getvalue(),
    }


class Loopback:
    """`files` maps paths to bytes, and `log` has the (path, status) of every request."""

    def __init__(self, names=tuple(FIRST)):
        self.files, self.log, self.redirects = {}, [], {}
        self.validator = "ETag"  # or "Last-Modified", or None
        self.retry_after = "1"
        self.listings = True
        self._faults, self._published, self._ends, self._ages = [], {}, {}, {}
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.site = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        for name in names:
            self.publish(name, months=0)

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def config(self, **network):
        """The config override that points the three sources here, with short waits."""
        sources = packaged_sources()
        for source in sources.values():
            source["network"] = {**QUICK, **network}
            for address in source["addresses"]:
                if "url" in address:
                    address["url"] = self.url + urlsplit(address["url"]).path
        return {"sources": sources}

    def publish(self, name, *, months=1, revision=0.0, scale=1.0, offset=0.0, start=None):
        """Replace a source's release, at both of its addresses, by one that is `months` longer.

        The values are the made-up ones times `scale` plus `offset`, from the year `start` on, and
        those of the 1990s are raised by `revision` (°C). Returns the months and the values.
        """
        end = self._ends[name] = self._ends.get(name, END) + months
        times, values = made_up(name, end)
        nineties = (times >= np.datetime64("1990")) & (times < np.datetime64("2000"))
        values = (values + revision * nineties) * scale + offset
        wanted = times >= np.datetime64(str(start or 1000))
        times, values = times[wanted], values[wanted]
        count, paths = self._published.get(name, (0, ()))
        for path in paths:
            self.files.pop(path, None)
        stamp = f"{end}{count % 28 + 1:02}".replace("-", "")
        layout = {"ocean": _ocean, "arizona": _arizona, "moscow": _moscow}[name]
        files = layout(times, values, stamp)
        self.files.update(files)
        self._published[name] = count + 1, tuple(files)
        return times, values

    def fail(self, where, fault, times=None):
        """Answer wrongly, always or so many times, for a source's name or paths that hold `where`.

        A fault is an HTTP status, or stall, stall-body, cut, html, empty or corrupt.
        """
        parts = [FIRST[where], SECOND[where]] if where in FIRST else [where]
        self._faults.append({"parts": parts, "fault": fault, "times": times})

    def mend(self):
        self._faults.clear()

    def _fault(self, path):
        for entry in self._faults:
            if entry["times"] != 0 and any(part in path for part in entry["parts"]):
                entry["times"] = entry["times"] and entry["times"] - 1
                return entry["fault"]
        return None

    def _content(self, path):
        if not (self.listings and path.endswith("/")):
            return self.files.get(path)
        inside = [p.removeprefix(path).partition("/") for p in self.files if p.startswith(path)]
        names = sorted({quote(name) + slash for name, slash, _ in inside})
        links = "".join(f'<a href="{n}">{n[:20]}..</a>\n' for n in ["?C=N;O=D", "../", *names])
        return f"<html><body><pre>{links}</pre></body></html>".encode() if names else None


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site, path = self.server.site, unquote(urlsplit(self.path).path)
        fault, body = site._fault(path), site._content(path)
        for old, new in site.redirects.items():
            if path.startswith(old):
                return self._reply(path, 301, headers={"Location": new + path.removeprefix(old)})
        if fault == "stall":
            site.log.append((path, None))
            return site._closing.wait()
        if isinstance(fault, int) or body is None:
            wait = {"Retry-After": site.retry_after} if fault == 429 else {}
            return self._reply(path, fault if isinstance(fault, int) else 404, b"No.", wait)
        half = len(body) // 2
        body = {
            "html": b"<!DOCTYPE html>\n<html><body><h1>Down for maintenance</h1></body></html>",
            "empty": b"",
            "corrupt": body[:half] + bytes(range(256)) + body[half + 256 :],
        }.get(fault, body)
        tag = f'"{hashlib.sha256(body).hexdigest()[:16]}"'
        date = formatdate(1e9 + site._ages.setdefault(tag, len(site._ages)), usegmt=True)
        headers = {"ETag": tag, "Last-Modified": date}
        headers = {key: value for key, value in headers.items() if key == site.validator}
        asked = self.headers["If-None-Match"] or self.headers["If-Modified-Since"]
        if asked in headers.values():
            return self._reply(path, 304, headers=headers)
        self._reply(path, 200, body, headers, half if fault in ("cut", "stall-body") else None)
        return fault == "stall-body" and site._closing.wait()

    def _reply(self, path, status, body=b"", headers=(), sent=None):
        self.server.site.log.append((path, status))
        self.send_response(status)
        for key, value in {"Content-Length": len(body), **dict(headers)}.items():
            self.send_header(key, value)
        try:
            self.end_headers()
            self.wfile.write(body[:sent])
        except ConnectionError:
            pass  # the client refused the file, or was killed

    def log_message(self, *_):
        pass
