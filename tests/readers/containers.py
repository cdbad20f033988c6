"""Archives and workbooks, made in memory."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pandas as pd
from readers.climate import DAYS
from readers.noaa_samples import NOAA, ghcnm, inventory

SAMPLE = NOAA["export in °F, mild"]
FRAME = pd.DataFrame({"date": pd.to_datetime([s.date for s in DAYS]), "temp": [s.t for s in DAYS]})
IDS = [f"ZZM000990{k:02}" for k in range(12)]


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def tarred(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in members.items():
            data = data.encode() if isinstance(data, str) else data
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return out.getvalue()


def gzipped(data):
    return gzip.compress(data, mtime=0)


def workbook(**sheets):
    out = io.BytesIO()
    with pd.ExcelWriter(out) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
    return out.getvalue()


def ghcn_archive():
    return gzipped(
        tarred(
            {
                "./v4/ghcnm.tavg.qcu.dat": "".join(map(ghcnm, IDS)),
                "./v4/ghcnm.tavg.qcu.inv": "".join(inventory(i, f"ELM_{i[-2:]}") for i in IDS),
            }
        )
    )


PACKED = {
    "gzip": gzipped,
    "gzip of several members": lambda data: gzipped(data[:5000]) + gzipped(data[5000:]),
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"README.txt": "On 3 stations.", "a/b": data, "__MACOSX/a": "1"}),
    "tar": lambda data: tarred({"../../b": data}),
    "gzip in a tar in a gzip": lambda data: gzipped(tarred({"b.gz": gzipped(data)})),
}
