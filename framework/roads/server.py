"""Requests to one OSRM server, with bounded retries."""

import http.client
import ipaddress
import json
import time
import urllib.error
import urllib.parse
import urllib.request
from typing import Any

from antloom.errors import InputError, RoadsError
from antloom.text.files import printable

_TRIES, _FIRST_PAUSE = 3, 0.5  # seconds, doubled for each further try
_MOST_BYTES = 2**26


class RefusedError(RoadsError):
    """The server understood a request, and said no. `code` is its reason, such as "TooBig"."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class _PassingError(Exception):
    """Another try may succeed."""


class Server:
    def __init__(self, url: str, timeout: float) -> None:
        self.url, self._timeout = _checked(url), timeout
        # Without a handler for redirects, nothing goes to a host that the user has not named.
        self._opener = urllib.request.OpenerDirector()
        proxies = urllib.request.ProxyHandler({} if _is_loopback(self.url) else None)
        for handler in (proxies, urllib.request.HTTPHandler(), urllib.request.HTTPSHandler()):
            self._opener.add_handler(handler)

    def ask(self, service: str, points: Any, **options: str) -> dict[str, Any]:
        """`points` are (latitude, longitude)."""
        # OSRM refuses an exponent, and ignores the profile in the URL.
        places = ";".join(f"{east:.6f},{north:.6f}" for north, east in points)
        query = urllib.parse.urlencode(options, safe=";,")
        for attempt in range(_TRIES):
            time.sleep(attempt and _FIRST_PAUSE * 2 ** (attempt - 1))
            try:
                return self._answer(f"{self.url}/{service}/v1/driving/{places}?{query}")
            except _PassingError as error:
                cause = printable(str(error))[:200]
        raise RoadsError(f"The routing server {self.url} failed {_TRIES} times: {cause}.")

    def _answer(self, url: str) -> dict[str, Any]:
        status, body = self._get(url)
        if status == http.HTTPStatus.TOO_MANY_REQUESTS or status >= 500:
            raise _PassingError(f"it answered with the status {status}")
        try:
            answer = json.loads(body)
            code = str(answer["code"])
        except (ValueError, TypeError, KeyError, RecursionError):
            if status == http.HTTPStatus.OK:
                raise _PassingError("its reply is not OSRM's JSON") from None
            found = f"The routing server {self.url} answered with the status {status}"
            raise RoadsError(f"{found}. Is that the address of an OSRM server?") from None
        if code != "Ok":
            reason = printable(f"{code}: {answer.get('message', '')}")[:200].rstrip(".: ")
            raise RefusedError(f"The routing server {self.url} refused a request ({reason}).", code)
        return dict(answer)

    def _get(self, url: str) -> tuple[int, bytes]:
        deadline, body = time.monotonic() + self._timeout, bytearray()
        request = urllib.request.Request(url, headers={"User-Agent": "antloom"})
        try:
            with self._opener.open(request, timeout=self._timeout) as reply:
                while part := reply.read1(2**16):
                    body += part
                    if len(body) > _MOST_BYTES:
                        raise _PassingError("its reply is far too long")
                    if time.monotonic() > deadline:
                        raise TimeoutError
                return reply.status, bytes(body)
        except (OSError, http.client.HTTPException) as error:
            reason = error.reason if isinstance(error, urllib.error.URLError) else error
            if isinstance(reason, TimeoutError):
                raise _PassingError(f"it did not answer within {self._timeout:g} s") from None
            raise _PassingError(
                getattr(reason, "strerror", None) or str(reason) or "it hung up"
            ) from None


def _checked(url: str) -> str:
    try:
        parts = urllib.parse.urlsplit(url)
        is_plain = not (parts.username or parts.password or parts.query or parts.fragment)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except (ValueError, TypeError, AttributeError):
        is_plain = is_sound = False
    if not (is_sound and is_plain and url.isascii() and url.isprintable() and " " not in url):
        advice = "Write it like http://localhost:5000, without a password or a query."
        raise InputError(f"That is not the address of a routing server. {advice}")
    return url.rstrip("/")


def _is_loopback(url: str) -> bool:
    host = urllib.parse.urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
