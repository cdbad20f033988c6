"""How large a file may be. Each limit is far above any real station record."""

from dataclasses import dataclass

from tendency.errors import InputError


@dataclass
class Limit:
    most: int
    what: str

    def check(self, amount: float) -> None:
        if amount > self.most:
            raise InputError(
                f"it is over the limit of {self.most:,} {self.what}: take out the part you need"
            )


UNPACKED = Limit(4_000_000_000, "bytes for a file or an archive, packed or unpacked")
LOADED = Limit(250_000_000, "bytes for a table, a workbook or a NetCDF file")
MEMBERS = Limit(500_000, "members in an archive")
NESTING = Limit(4, "layers of packing")
ROWS = Limit(3_000_000, "rows in a table")
CELLS = Limit(30_000_000, "cells in a table")
COLUMNS = Limit(1_000, "columns in a table")
LINE = Limit(20_000, "characters in a line")
GRID_CELLS = Limit(10_000_000, "cells in one map of a grid")
GRID_LAYERS = Limit(10_000, "levels and members of a grid")
GRID_STEPS = Limit(1_000_000, "times of a grid")
GRID_VALUES = Limit(50_000_000_000, "values in a grid")
STATION_LINES = Limit(200_000, "fixed-width lines for one station")
