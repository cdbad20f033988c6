"""What every page shares: templates that escape all text, and embedded pictures and scripts."""

from __future__ import annotations

import base64
import io
import os
from functools import lru_cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from PIL import Image

from tendency.files import write_text
from tendency.provenance import code_version

TEMPLATES = sorted(Path(__file__).parent.glob("**/templates"))
_EMBEDDED = 250_000  # bytes


def write_page(path: Path, template: str, **context: Any) -> None:
    write_text(path, templates(path.parent).get_template(template).render(context))


@lru_cache(maxsize=1)
def templates(folder: Path) -> Environment:
    """For the pages of one folder. It keeps each template that it has compiled."""
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"png": png, "asset": asset, "plotly": plotly, "code": code_version()}
    environment.globals["download"] = partial(download, folder)
    return environment


def png(path: Path | io.BytesIO) -> str:
    """The figure with a palette of 256 colours, which takes a third of the room in the page."""
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    # The background was averaged with the palest edges, and must be white again.
    small.putpalette([255 if value > 250 else value for value in small.getpalette() or ()])
    stream = io.BytesIO()
    small.save(stream, "PNG", compress_level=4)
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()


def download(folder: Path, path: Path, label: str = "Data (CSV)") -> Markup:
    """A link to a table. A small one is inside the page, so that it travels with it."""
    relative = Path(os.path.relpath(path, folder))
    target = quote(relative.as_posix())
    if path.stat().st_size <= _EMBEDDED:
        target = "data:text/csv;base64," + base64.b64encode(path.read_bytes()).decode()
    link = Markup('<a class="download" download="{}" href="{}">{}</a>')
    return link.format("-".join(relative.parts[-2:]), target, label)


def asset(name: str) -> Markup:
    return Markup(FileSystemLoader(TEMPLATES).get_source(Environment(), name)[0])


def plotly() -> Markup:
    """plotly.js, from the plotly package, which is not imported because that is slow."""
    package = find_spec("plotly")
    assert package
    assert package.origin
    script = Path(package.origin).parent / "package_data" / "plotly.min.js"
    return Markup(script.read_text(encoding="utf-8"))
