"""HTTP with time-outs, bounded retries, limits and progress."""

from __future__ import annotations

import io
import socket
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from html.parser import HTMLParser
from pathlib import Path
from typing import IO
from urllib.parse import unquote, urljoin, urlsplit

import requests
import urllib3
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from tendency import __version__
from tendency.errors import TendencyError
from tendency.sources.spec import Network, file_name, public

_TEMPORARY = {408, 429, 500, 502, 503, 504}
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_PAGE_BYTES = 50_000_000
_SILENT_SECONDS = 60
# Hosts that did not answer at all, and when: the next source does not wait for them again.
_silent: dict[str, float] = {}


class Unavailable(TendencyError):
    """An address gave no usable file."""


class Absent(Unavailable):
    """The host answers, but serves nothing at that address."""


class _Temporary(Unavailable):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, retry_after: str = "0") -> None:
        super().__init__(cause)
        self.wait = 0.0
        with suppress(urllib3.exceptions.InvalidHeader):
            self.wait = urllib3.Retry().parse_retry_after(retry_after)


class Client:
    """Requests for one source. A `confined` client follows no redirect to another host."""

    def __init__(self, network: Network, *, confined: bool, progress: bool) -> None:
        self.network, self.confined, self.progress = network, confined, progress
        self._answered: set[str] = set()
        self._timed_out: set[str] = set()

    def text(self, url: str) -> str:
        page = io.BytesIO()
        self._get(url, page, {}, _PAGE_BYTES)
        return page.getvalue().decode("utf-8-sig", "replace")

    def listing(self, folder: str) -> list[str]:
        """The names that a folder's page links to. A subfolder's ends with a slash."""
        names = []

        class Links(HTMLParser):
            def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
                path = unquote((dict(attrs).get("href") or "").split("?")[0].split("#")[0])
                if tag == "a" and path:
                    names.append(path.rstrip("/").rpartition("/")[2] + "/" * path.endswith("/"))

        Links().feed(self.text(folder.rstrip("/") + "/"))
        return names

    def download(self, url: str, to: Path, conditions: Mapping[str, str]) -> dict[str, str] | None:
        """Save a file and return the conditions for the next request; None if it is unchanged."""
        with to.open("wb") as sink:
            return self._get(url, sink, conditions, self.network.max_megabytes * 1e6)

    def _get(
        self, url: str, sink: IO[bytes], conditions: Mapping[str, str], limit: float
    ) -> dict[str, str] | None:
        tries = 0
        while True:
            tries += 1
            try:
                return self._try(url, sink, conditions, limit)
            except Unavailable as failure:
                if not isinstance(failure, _Temporary) or tries > self.network.retries:
                    again = f" ({tries} tries)" if tries > 1 else ""
                    kind = Absent if isinstance(failure, Absent) else Unavailable
                    raise kind(f"{public(url)}: {failure}{again}") from failure
                wait = max(failure.wait, self.network.backoff * 2 ** (tries - 1))
                time.sleep(min(wait, self.network.max_wait))
                sink.seek(0)
                sink.truncate()

    def _try(
        self, url: str, sink: IO[bytes], conditions: Mapping[str, str], limit: float
    ) -> dict[str, str] | None:
        try:
            with requests.Session() as session, self._open(session, url, conditions) as reply:
                self._answered.add(_host(url))
                if reply.status_code == 304 and conditions:
                    return None
                cause = f"HTTP {reply.status_code} {reply.reason}"
                if reply.status_code in _TEMPORARY:
                    raise _Temporary(cause, reply.headers.get("Retry-After", "0"))
                if reply.status_code != 200:
                    raise (Absent if reply.status_code in (403, 404) else Unavailable)(cause)
                self._receive(reply, sink, limit)
                return {
                    ask: reply.headers[k] for k, ask in _CONDITIONS.items() if k in reply.headers
                }
        # A redirect to a malformed address is a plain ValueError.
        except (requests.RequestException, urllib3.exceptions.HTTPError, ValueError) as error:
            raise self._explain(url, error) from error

    def _open(
        self, session: requests.Session, url: str, conditions: Mapping[str, str]
    ) -> requests.Response:
        def confine(reply: requests.Response, **_: object) -> None:
            if self.confined and reply.is_redirect:
                target = urljoin(reply.url, reply.headers["Location"])
                if _host(target) != _host(url):
                    reply.close()
                    raise Unavailable(f"the mirror redirects to another host, {_host(target)}")

        if time.monotonic() < _silent.get(_host(url), 0):
            raise Unavailable("no connection: the host did not answer a moment ago")
        if not requests.utils.select_proxy(url, requests.utils.get_environ_proxies(url)):
            self._resolve(url)
        return session.get(
            url,
            headers={"User-Agent": f"itd-tendency/{__version__}", **conditions},
            timeout=(self.network.connect_timeout, self.network.timeout),
            stream=True,
            hooks={"response": confine},
        )

    def _resolve(self, url: str) -> None:
        """Bound the wait for a name server, which the time-outs of requests do not cover."""

        def look_up() -> None:
            with suppress(OSError, UnicodeError):  # the request meets it again, and explains it
                socket.getaddrinfo(urlsplit(url).hostname, None)

        thread = threading.Thread(target=look_up, daemon=True)
        thread.start()
        thread.join(self.network.connect_timeout)
        if thread.is_alive():
            raise self._no_answer(url)

    def _receive(self, reply: requests.Response, sink: IO[bytes], limit: float) -> None:
        size, deadline = reply.raw.length_remaining, time.monotonic() + self.network.max_seconds
        console = Console(stderr=True)
        columns = TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn()
        quiet = not (self.progress and console.is_terminal)
        with Progress(*columns, console=console, transient=True, disable=quiet) as bar:
            task = bar.add_task(file_name(reply.url), total=size)
            while chunk := reply.raw.read1(1 << 18, decode_content=True):
                if max(size or 0, sink.tell() + len(chunk)) > limit:
                    raise Unavailable(f"larger than {limit / 1e6:g} MB (network.max_megabytes)")
                if time.monotonic() > deadline:
                    seconds = self.network.max_seconds
                    raise Unavailable(f"not complete after {seconds:g} s (network.max_seconds)")
                sink.write(chunk)
                bar.update(task, completed=reply.raw.tell())

    def _no_answer(self, url: str) -> Unavailable:
        cause = f"no connection within {self.network.connect_timeout:g} s (network.connect_timeout)"
        host, now = _host(url), time.monotonic()
        # A host may be busy, so it gets a second try. Once one has stayed silent even then, the
        # network is more likely down.
        again = host not in self._timed_out and all(until < now for until in _silent.values())
        self._timed_out.add(host)
        if host in self._answered or (again and self.network.retries):
            return _Temporary(cause)
        _silent[host] = now + _SILENT_SECONDS
        return Unavailable(cause)

    def _explain(self, url: str, error: BaseException) -> Unavailable:
        chain = [error]
        while cause := chain[-1].__cause__ or chain[-1].__context__:
            chain.append(cause)

        def met(*kinds: type) -> bool:
            return any(isinstance(link, kinds) for link in chain)

        if met(requests.ConnectTimeout) or (
            met(requests.exceptions.ProxyError) and met(TimeoutError)
        ):
            return self._no_answer(url)
        if met(urllib3.exceptions.NewConnectionError, requests.exceptions.ProxyError):
            proxy = " to the proxy" if met(requests.exceptions.ProxyError) else ""
            return Unavailable(
                f"no connection{proxy} ({getattr(chain[-1], 'strerror', None) or chain[-1]})"
            )
        if met(urllib3.exceptions.ReadTimeoutError):
            return _Temporary(f"stalled: nothing came for {self.network.timeout:g} s")
        if met(urllib3.exceptions.ProtocolError, urllib3.exceptions.DecodeError) or isinstance(
            error, urllib3.exceptions.SSLError
        ):
            return _Temporary("the reply was cut off")
        return Unavailable(public(str(chain[-1])))


def _host(url: str) -> str:
    return urlsplit(public(url)).netloc.lower()
