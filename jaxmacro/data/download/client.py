"""HTTP requests with time-outs, bounded retries and the server's own words on a refusal."""

import html
import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from time import monotonic, sleep

import httpx

ATTEMPTS = 4
LONGEST_WAIT = 120  # seconds; a server that asks for more is left for a later run
LARGEST_REPLY = 200_000_000  # bytes, unpacked
_TRANSFER_TIMEOUTS = 5  # a whole reply may take this many times the time-out
_PASSING = {408, 429, 500, 502, 503, 504, 520, 522, 524}


class DownloadError(Exception):
    """A series could not be fetched."""


class ServiceDownError(DownloadError):
    """Further requests to this service would fail too."""


_trusted = cache(httpx.create_ssl_context)  # loading the certificates takes longer than a request


class Client:
    """A session. `notify` is told of each wait. Unless `patient`, a time-out is final."""

    def __init__(
        self,
        *,
        timeout: float,
        notify: Callable[[str], None],
        headers: Mapping[str, str],
        attempts: int = ATTEMPTS,
        patient: bool = True,
    ) -> None:
        self.timeout, self.notify, self.attempts, self.patient = timeout, notify, attempts, patient
        self.session = httpx.Client(
            timeout=httpx.Timeout(timeout, connect=min(timeout, 15)),
            headers=headers,
            verify=_trusted(),
            follow_redirects=True,
            max_redirects=5,
        )

    def close(self) -> None:
        self.session.close()

    def wait(self, seconds: float, reason: str) -> None:
        self.notify(f"{reason}; waiting {seconds:.0f} s")
        sleep(seconds)

    def get(self, url: str, parameters: Mapping[str, str] | None = None) -> bytes:
        """The body of a successful reply."""
        for attempt in range(1, self.attempts + 1):
            pause = 2.0**attempt
            try:
                reply, body = self._request(url, parameters)
            except httpx.TransportError as error:
                problem, is_down = self._describe(error)
                if isinstance(error, httpx.ReadTimeout) and not self.patient:
                    raise DownloadError(problem) from None
            except httpx.HTTPError as error:
                raise DownloadError(f"the reply is unusable ({error})") from None
            else:
                if reply.status_code == httpx.codes.OK:
                    return body
                said = server_message(body) or reply.reason_phrase
                problem, is_down = f"HTTP {reply.status_code}: {said}", reply.status_code == 429
                if reply.status_code not in _PASSING:
                    raise DownloadError(problem)
                pause = max(pause, retry_after(reply.headers.get("Retry-After", "")))
                if pause > LONGEST_WAIT:
                    raise ServiceDownError(f"{problem} (try again in {pause / 60:.0f} minutes)")
            if attempt < self.attempts:
                self.wait(pause, problem)
        tried = f" ({self.attempts} attempts)" if self.attempts > 1 else ""
        raise (ServiceDownError if is_down else DownloadError)(problem + tried)

    def _request(
        self, url: str, parameters: Mapping[str, str] | None
    ) -> tuple[httpx.Response, bytes]:
        deadline = monotonic() + _TRANSFER_TIMEOUTS * self.timeout
        body = bytearray()
        with self.session.stream("GET", url, params=parameters) as reply:
            for chunk in reply.iter_bytes():
                body += chunk
                if len(body) > LARGEST_REPLY:
                    raise DownloadError(f"the reply is over the limit of {LARGEST_REPLY:,} bytes")
                if monotonic() > deadline:
                    raise httpx.ReadTimeout("the reply trickles in")
        return reply, bytes(body)

    def _describe(self, error: httpx.TransportError) -> tuple[str, bool]:
        """The problem, and whether it concerns the whole service."""
        if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
            remedy = "check the network, HTTPS_PROXY and SSL_CERT_FILE"
            return f"no connection ({error}); {remedy}", True
        if isinstance(error, httpx.TimeoutException):
            return f"no answer in time; raise --timeout from {self.timeout:g}", False
        return f"the transfer broke off ({error})", False


def retry_after(header: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or a date; else 0."""
    if re.fullmatch(r"\s*[0-9]{1,12}\s*", header):
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except ValueError:
        return 0.0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


def server_message(body: bytes) -> str:
    """The words of an error reply in XML, HTML, JSON or plain text, on one short line."""
    text = body[:20_000].decode(errors="replace")
    text = re.sub(r"(?is)<(script|style)\b.*?</\1>", " ", text)
    tagged = re.findall(r"<(?:\w+:)?(?:faultstring|Text)\b[^<>]*>([^<]+)", text)
    keyed = re.findall(r'"(?:message|detail|label|value|title)"\s*:\s*"((?:[^"\\]|\\.)+)"', text)
    words = html.unescape(" ".join(tagged or keyed) or re.sub(r"<[^<>]*>", " ", text))
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in words).split())
    return line if len(line) <= 300 else line[:300] + "..."
