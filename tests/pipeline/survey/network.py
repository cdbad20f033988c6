"""Made-up station networks, in the agencies' formats."""

import io
import tarfile

import numpy as np


def months(seed, years):
    """A row a year: a seasonal cycle, a warming and noise, in tenths of a degree's precision."""
    cycle = 8 * np.sin(np.arange(12) * np.pi / 6)
    noise = np.random.default_rng(seed).normal(0, 1.5, (len(years), 12))
    return (10 + cycle + 0.02 * np.arange(len(years))[:, None] + noise).round(1)


def crutem(number, years=range(1951, 2011), north=50.0, east=10.0, name="SOMEWHERE"):
    head = (
        f"Number= {number:06}\nName= {name}\nCountry= NOWHERE\nLat= {north}\nLong= {-east}\nObs:\n"
    )
    rows = zip(years, months(number, years), strict=True)
    return head + "".join(f"{y}" + "".join(f"{v:6.1f}" for v in row) + "\n" for y, row in rows)


def ghcn(count, years=range(1951, 2011)):
    return "".join(
        f"XX{k:09}{year}TAVG" + "".join(f"{round(100 * v):5}   " for v in row) + "\n"
        for k in range(count)
        for year, row in zip(years, months(k, years), strict=True)
    )


def table(values, first=1951, header="year,temperature (°C)"):
    return f"{header}\n" + "".join(f"{first + k},{v:.4f}\n" for k, v in enumerate(values))


def write_folder(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def write_archive(path, files):
    with tarfile.open(path, "w:gz") as archive:
        for name, text in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(text.encode())
            archive.addfile(info, io.BytesIO(text.encode()))
    return path


def write_working_folder(folder, **options):
    """A working folder with the survey `net`: a file to deal out, small ones, and a bad one."""
    small = {f"net/{k}.txt": crutem(k) for k in range(1, 5)}
    keys = "".join(f"    {key}: {value}\n" for key, value in {"path": "net", **options}.items())
    files = {"net/all.dat": ghcn(12), "net/bad.csv": "year,temperature\n1990,3\n1990,4\n"}
    return write_folder(
        folder, small | files | {"config/surveys.yaml": f"surveys:\n  net:\n{keys}"}
    )
