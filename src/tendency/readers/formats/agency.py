"""What can be said about an agency's tables."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from tendency.readers.names import Role
from tendency.readers.units import Unit

_WORDED_FLAG = (
    r"{} (flag|qc|quality|status)|(qc |quality )?flag|qc|quality|status",
    r"^(bad|fail(?:ed)?|suspect|invalid|rejected|erroneous|error|missing)$",
)


@dataclass(frozen=True)
class Agency:
    """Patterns are regular expressions, and ignore letter case.

    name:      The format, as the user is told it.
    signature: Found in the file's head and last line, in which `,;|"_`, tabs and runs of spaces
               are one space. It describes a heading or a layout, never the years of the data.
    file:      The file's name, where the signature alone would fit anyone's table.
    confirm:   A further test of the head, for what no pattern can tell.
    header:    Names for the first columns, in place of the file's. The others keep their number.
    columns:   Roles by folded name (`mo tt` for MO_TT), where the general names do not serve.
    legends:   By folded name, what a column holds if it is no temperature: `precipitation (mm)`.
               A missing code of that column alone may follow: `; missing: 99.99`.
    values:    The role of values without a name, such as those of a table with a year a row.
    unit:      Of the temperatures. Without it, the file must state it or the values must show it.
    codes:     The missing codes. With them, no other usual code is taken for one.
    flag:      The column of a value's quality flag, where `{}` is the value's name and otherwise
               the next such column counts; and a pattern whose group is a flag that fails.
    partial:   A pattern whose group is a flag of a total that lacks a part of its period.
    days:      The column that counts the days in a month's total, where `{}` is the total's name.
    legend:    A line of the preamble with a column's name, a word about it, and its unit.
    marks:     Characters after a number that leave it valid.
    skip:      Text to leave out.
    rewrite:   Patterns and their replacements, which give each field a cell of its own.
    about:     Patterns with any of the groups `station`, `name`, `latitude` and `longitude`.
    note:      What every user of this format should know; with `skip`, only if that is found.
    several_units: Whether files come in more than one unit without saying which.
    """

    name: str
    signature: str
    header: tuple[str, ...] = ()
    columns: Mapping[str, Role] = field(default_factory=dict)
    values: Role = "value"
    unit: Unit | None = None
    codes: tuple[float, ...] = ()
    flag: tuple[str, str] = _WORDED_FLAG
    legend: str = ""
    marks: str = ""
    skip: str = ""
    about: tuple[str, ...] = ()
    note: str = ""
    several_units: bool = False
    file: str = ""
    confirm: Callable[[str], bool] = bool
    legends: Mapping[str, str] = field(default_factory=dict)
    partial: str = ""
    days: str = ""
    rewrite: tuple[tuple[str, str], ...] = ()
