import pytest
from loopback import Loopback

from tendency.sources import web
from tendency.sources.fetch import fetch
from tendency.sources.load import load
from tendency.sources.spec import Source
from tendency.sources.store import current


class Folder:
    """A working folder whose sources are served by a loopback server."""

    def __init__(self, root, server):
        self.root, self.server = root, server
        self.config = server.config()["sources"]

    @property
    def sources(self):
        return {name: Source(**settings) for name, settings in self.config.items()}

    def fetch(self, name, **options):
        return fetch(self.root, name, self.sources[name], others=self.sources, **options)

    def accept(self, name, **options):
        outcome = self.fetch(name, **options)
        assert outcome.status == "new", outcome.message
        return outcome.release

    def current(self, name):
        return current(self.root, name, self.sources[name])

    def record(self, name):
        return load(self.current(name), self.sources[name])

    def add(self, name, path, values, **settings):
        """Serve annual values from 1950 on, as a source that a user adds."""
        rows = "".join(f"{1950 + k},{value}\n" for k, value in enumerate(values))
        self.server.files[path] = f"year,temperature\n{rows}".encode()
        settings = {"url": self.server.url + path, "cadence": "never", **settings}
        self.config[name] = {**self.config.get(name, {}), **settings}
        self.config[name].setdefault("network", {"backoff": 0})

    def elsewhere(self, name="elsewhere"):
        """Another machine, with the same config."""
        other = Folder(self.root.with_name(name), self.server)
        other.config = self.config
        return other

    def leftovers(self):
        return [p for p in self.root.rglob("*") if p.name == ".incoming" or p.suffix == ".part"]


@pytest.fixture
def server():
    with Loopback() as running:
        yield running


@pytest.fixture
def folder(tmp_path, server, monkeypatch):
    monkeypatch.setattr(web, "_silent", {})
    return Folder(tmp_path / "work", server)


@pytest.fixture
def temperatures():
    return [round(10 + (k * 7 % 11) / 5 + k / 50, 2) for k in range(60)]
