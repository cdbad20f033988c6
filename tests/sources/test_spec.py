import subprocess
import sys

import pytest
from loopback import packaged_sources
from pydantic import ValidationError

from tendency.sources.spec import Source, file_name

URL = "http://127.0.0.1/t.csv"
ADDRESS = {"key": "a", "title": "A", "url": URL}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "needs a url"),
        ({"url": URL, "colum": "a"}, "colum"),
        ({"url": "t.csv"}, "no http or https address"),
        ({"url": URL, "ghcn": "AAM00000001"}, "not both"),
        ({"ghcn": "../x"}, "ghcn"),
        ({"url": URL, "pin": "xyz"}, "no checksum"),
        ({"url": URL, "file": "t-{stamp}"}, "go together"),
        ({"addresses": [ADDRESS], "station": "1"}, "go with url"),
        ({"addresses": [ADDRESS, ADDRESS]}, "key of its own"),
        ({"addresses": [{"key": "a", "title": "A"}]}, "url or mirror"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        Source(**settings)


def test_a_url_takes_the_place_of_the_packaged_addresses():
    (address,) = Source(**packaged_sources()["ocean"], url=URL).providers
    assert (address.url, address.patterns) == (URL, ("t.csv",))


def test_a_source_survives_being_stored_as_json():
    for settings in packaged_sources().values():
        source = Source(**settings)
        assert Source.model_validate_json(source.model_dump_json()) == source


@pytest.mark.parametrize(
    ("path", "name"),
    [("/a/b.csv?x=/y", "b.csv"), ("/", "download"), ("/..", "download"), ("/..%2Fx", "_x")],
)
def test_an_upstream_name_stays_in_its_folder(path, name):
    assert file_name("http://127.0.0.1" + path) == name


def test_the_store_imports_nothing_heavy():
    code = "import sys, tendency.sources.store; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "requests", "rich"} & set(loaded)
