"""Seeded property tests, the real files, and no host but this one."""

import ipaddress
import os
import socket
from pathlib import Path

import pytest
from helpers import chromium
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_DATA = os.environ.get("TENDENCY_TEST_DATA")
_SHARED = Path(_DATA).resolve() if _DATA else None


@pytest.fixture(scope="session")
def shared():
    """The folder of real files, which are not part of the project."""
    if _SHARED is None or not _SHARED.is_dir():
        pytest.skip("needs the real data files: set TENDENCY_TEST_DATA to their folder")
    return _SHARED


def _is_loopback(host):
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "localhost")


@pytest.fixture(autouse=True, scope="session")
def loopback_only():
    """Refuse other hosts here; child processes get a dead proxy on loopback for them."""
    resolve = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        if not _is_loopback(host):
            raise socket.gaierror(socket.EAI_NONAME, f"tests may not reach {host}")
        return resolve(host, *args, **kwargs)

    with pytest.MonkeyPatch.context() as patch, socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))  # bound and never listening: every connection is refused
        patch.setattr(socket, "getaddrinfo", guarded)
        for name in ("http_proxy", "https_proxy"):
            patch.setenv(name, f"http://127.0.0.1:{dead.getsockname()[1]}")
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        if "TENDENCY_CLUSTER" not in os.environ:  # or Slurm's tools look for a controller by DNS
            patch.setenv("SLURM_CONF", os.devnull)
        for name in ("TENDENCY_MIRROR", "TENDENCY_OFFLINE"):
            patch.delenv(name, raising=False)
        yield


# It lasts for one test, since Snakemake cannot start while Playwright's event loop runs.
browser = pytest.fixture(chromium, name="browser")


@pytest.fixture
def page(browser):
    """A page without a network. A script error, or a request for anything but a file, fails."""
    context = browser.new_context(offline=True, permissions=["clipboard-read", "clipboard-write"])
    page, faults = context.new_page(), []
    local = ("file:", "data:", "blob:")
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    yield page
    context.close()
    assert not faults
