"""Flags that commands share. Those that are config keys are made from the settings' models."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from typer import Argument, Option

from tendency.errors import InputError
from tendency.pipeline.settings import explain
from tendency.records.options import Model

Command = Callable[..., Any]

Snakemake = Annotated[
    list[str] | None, Argument(metavar="-- ARGS", help="Passed on to Snakemake, such as --cores 2.")
]
Folder = Annotated[Path, Option("--dir", metavar="DIR", help="The working folder.")]
Mirror = Annotated[
    str | None,
    Option(envvar="TENDENCY_MIRROR", metavar="DIR|URL", help="Take the records from here alone."),
]
Offline = Annotated[bool, Option("--offline", envvar="TENDENCY_OFFLINE", help="Contact no host.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set a config key, such as series.ocean.level=3."),
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder for the results.")]


def with_flags(
    model: type[Model], *, without: tuple[str, ...] = ()
) -> Callable[[Command], Command]:
    """Give a command a flag for each key of `model`, and pass it the checked model as `options`.

    A key that is already a parameter of the command keeps that parameter. Flags are grouped by the
    `title` of the model that declares them. A field's `json_schema_extra` may give a `metavar`,
    and further `flags` that mean the same.
    """

    def decorate(command: Command) -> Command:
        own = dict(inspect.signature(command, eval_str=True).parameters)
        del own["options"]
        added = [
            _flag(key, model.model_fields[key], base.model_config.get("title"))
            for base in reversed(model.__mro__[: model.__mro__.index(Model)])
            if issubclass(base, Model)
            for key in inspect.get_annotations(base)
            if key not in own and key not in without
        ]
        parameters = {one.name: one for one in (*own.values(), *added)}

        @wraps(command)
        def run(**flags: Any) -> Any:
            return command(options=_checked(model, flags), **{key: flags[key] for key in own})

        keywords = [one.replace(kind=one.KEYWORD_ONLY) for one in parameters.values()]
        run.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
        run.__annotations__ = {name: one.annotation for name, one in parameters.items()}
        return run

    return decorate


def _flag(key: str, field: FieldInfo, group: str | None) -> inspect.Parameter:
    extra: Any = field.json_schema_extra or {}
    kinds = get_args(field.annotation) or (field.annotation,)
    kind: Any = next((one for one in (bool, int, float) if one in kinds), str)
    text = field.description or ""
    if get_origin(field.annotation) is Literal:
        text += f" One of: {', '.join(kinds)}."
    name = key.replace("_", "-")
    option = Option(
        f"--{name}/--no-{name}" if kind is bool else f"--{name}",
        *extra.get("flags", ()),
        metavar=extra.get("metavar"),
        help=text,
        rich_help_panel=group,
    )
    annotation: Any = Annotated[kind | None, option]
    return inspect.Parameter(
        key, inspect.Parameter.KEYWORD_ONLY, default=field.default, annotation=annotation
    )


def _checked(model: type[Model], flags: dict[str, Any]) -> Model:
    try:
        return model(
            **{key: flags[key] for key in model.model_fields if flags.get(key) is not None}
        )
    except ValidationError as error:
        problems = [("--" if e["loc"] else "") + explain(e) for e in error.errors()]
        raise InputError("\n".join(problems)) from None
