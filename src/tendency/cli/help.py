"""A command's --help. Typer's own shows Python's types, and groups flags only in boxes."""

from __future__ import annotations

from typing import Any

from typer.core import TyperArgument, TyperCommand


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (one for one in self.params if isinstance(one, TyperArgument))
        return ["[OPTIONS]", *map(_usage, arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        parameters: list[Any] = self.get_params(ctx)
        for one in parameters:
            text = one.help or ""
            if isinstance(one, TyperArgument):
                groups["Arguments"].append((_usage(one), text))
                continue
            value = "" if one.is_flag else f" {one.metavar or one.name.upper()}"
            if str(one.default) == ".":
                text += " Default: the current one."
            elif one.default is not None and one.default is not False:
                text += f" Default: {'on' if one.default is True else one.default}."
            if one.envvar:
                text += f" Or set {one.envvar}."
            flags = ", ".join([*one.opts, *one.secondary_opts])
            groups.setdefault(one.rich_help_panel or "Options", []).append((flags + value, text))
        for title, rows in groups.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)


def _usage(argument: Any) -> str:
    name = (argument.metavar or argument.name.upper()).rstrip(".")
    name += "" if argument.nargs == 1 else "..."
    return name if argument.required else f"[{name}]"
