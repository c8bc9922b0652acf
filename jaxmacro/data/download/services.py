"""Each publisher's way of answering, reduced to a table in one of the reader's layouts."""

import json
import re
from collections.abc import Iterable
from datetime import date

import pandas as pd

from jaxmacro.data.download.client import Client, DownloadError, server_message
from jaxmacro.data.download.publishers import COUNTRIES, PUBLISHERS, Query

_QUEUE_CHECKS, _QUEUE_PAUSE = 60, 10
_MOST_PAGES = 50
_WORLD_BANK_DATES = {"Y": "1990:{}", "Q": "1990Q1:{}Q4", "M": "1990M01:{}M12"}


def service_address(query: Query, mirror: str | None) -> str:
    if mirror:
        return f"{mirror.rstrip('/')}/{query.publisher}"
    return PUBLISHERS[query.publisher].address


def _spelled(countries: Iterable[str], publisher: str) -> str:
    import pycountry

    if publisher == "bis":
        return "+".join(countries)
    codes = (pycountry.countries.lookup(code).alpha_3 for code in countries)
    return (";" if publisher == "worldbank" else "+").join(codes)


def request_for(query: Query, mirror: str | None) -> tuple[str, dict[str, str]]:
    """The address and its parameters."""
    publisher = PUBLISHERS[query.publisher]
    parameters = {**publisher.parameters, **query.parameters}
    if query.publisher == "worldbank":
        parameters["date"] = _WORLD_BANK_DATES[query.frequency].format(date.today().year)
    asked, everyone = (_spelled(x, query.publisher) for x in (query.countries, COUNTRIES))
    path = publisher.path.format(query.key.format(asked=asked, all=everyone), all=everyone)
    return f"{service_address(query, mirror)}/{path}", parameters


def fetch(query: Query, client: Client, mirror: str | None) -> bytes:
    """The reply as CSV, or as a workbook."""
    url, parameters = request_for(query, mirror)
    if query.publisher == "worldbank":
        return _world_bank_pages(url, parameters, client)
    body = client.get(url, parameters)
    if query.publisher == "eurostat":
        body = _after_queue(body, service_address(query, mirror), client)
    if re.match(rb"(?:\xef\xbb\xbf)?\s*(?:[<{\[]|$)", body):
        raise DownloadError(f"the reply is not a table: {server_message(body) or 'it is empty'}")
    if query.publisher == "fed":  # descriptions stand above the codes, and ND is "no data"
        return body[max(body.find(b'"Time Period"'), 0) :].replace(b",ND", b",")
    return body


def _after_queue(body: bytes, address: str, client: Client) -> bytes:
    """Eurostat answers large or frequent requests with a ticket, to be redeemed when ready."""
    ticket = re.search(rb"<(?:\w+:)?queued>\s*<(?:\w+:)?id>([\w-]+)<", body[:2000])
    if not ticket:
        return body
    for _ in range(_QUEUE_CHECKS):
        reply = client.get(f"{address}/1.0/async/status/{ticket[1].decode()}")
        status = re.search(rb"status>([A-Z_]+)<", reply)
        if status and status[1] == b"AVAILABLE":
            return client.get(f"{address}/1.0/async/data/{ticket[1].decode()}")
        if not status or status[1] not in (b"SUBMITTED", b"PROCESSING"):
            raise DownloadError(f"the queued request failed: {server_message(reply)}")
        client.wait(_QUEUE_PAUSE, "the request is in Eurostat's queue")
    raise DownloadError("the request is still in Eurostat's queue; try again later")


def _world_bank_pages(url: str, parameters: dict[str, str], client: Client) -> bytes:
    rows = []
    for page in range(1, _MOST_PAGES + 1):
        body = client.get(url, parameters | {"page": str(page)})
        try:
            summary, records = json.loads(body)
            # The Global Economic Monitor has the country's code in `id` only.
            rows += [
                (row["date"], row.get("countryiso3code") or row["country"]["id"], row["value"])
                for row in records or []
            ]
            pages, total = int(summary["pages"]), int(summary["total"])
        except (ValueError, KeyError, TypeError, AttributeError):  # refusals come with status 200
            raise DownloadError(f"the reply is not a table: {server_message(body)}") from None
        if page >= pages:
            break
    if len(rows) != total or not rows:
        raise DownloadError(f"the reply has {len(rows)} of {total} observations")
    return pd.DataFrame(rows, columns=["period", "country", "value"]).to_csv(index=False).encode()
