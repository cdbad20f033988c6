"""Small made-up grids."""

import numpy as np
import xarray as xr

LAT, LON = np.array([60.0, 30.0, 0.0]), np.array([0.0, 90.0, 180.0, 270.0])


def grid(years=40, calendar="standard", freq="MS", lat=LAT, lon=LON, name="tas", units="K"):
    """Kelvin with a seasonal cycle and noise. A cell warms faster the farther north it is."""
    times = xr.date_range(
        "1961-01-01", f"{1961 + years}-01-01", freq=freq, calendar=calendar, use_cftime=True
    )[:-1]
    t = np.linspace(0, years, len(times), endpoint=False)[:, None, None]
    noise = np.random.default_rng(1).normal(0, 0.4, (len(times), len(lat), len(lon)))
    north = np.asarray(lat)[:, None]
    values = 300 - 0.5 * np.abs(north) + 5 * np.sin(2 * np.pi * t) + north / 1000 * t + noise
    coordinates = {"time": times, "lat": lat, "lon": lon}
    return xr.DataArray(values, coordinates, name=name, attrs={"units": units})


def saved(data, path, **options):
    data.to_netcdf(path, **options)
    return path


def rotated(with_places):
    """A patch of EURO-CORDEX's grid, whose origin lies at 50.75°N, 18°E."""
    data = grid(12, freq="YS", lat=np.linspace(-4, 4, 9), lon=np.linspace(-5, 5, 11))
    data = data.rename(lat="rlat", lon="rlon").assign_attrs(grid_mapping="pole").to_dataset()
    data.rlat.attrs = {"standard_name": "grid_latitude", "units": "degrees"}
    data.rlon.attrs = {"standard_name": "grid_longitude", "units": "degrees"}
    pole = {"grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162.0}
    data["pole"] = ((), 0, {"grid_mapping_name": "rotated_latitude_longitude"} | pole)
    if with_places:
        y, x = np.radians(np.meshgrid(data.rlat, data.rlon, indexing="ij"))
        cos, sin = np.cos(np.radians(50.75)), np.sin(np.radians(50.75))
        north = np.arcsin(cos * np.sin(y) + sin * np.cos(y) * np.cos(x))
        east = np.arctan2(np.cos(y) * np.sin(x), cos * np.cos(y) * np.cos(x) - sin * np.sin(y))
        data.coords["lat"] = (("rlat", "rlon"), np.degrees(north))
        data.coords["lon"] = (("rlat", "rlon"), np.degrees(east) + 18)
    return data
