"""Country codes and names. Tables use ISO 3166 alpha-2, and EA, EA19, EA20... for the euro area."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache

from jaxmacro.errors import InputError, suggest


def codes(text: str) -> tuple[str, ...]:
    """A list of codes written with spaces between them."""
    return tuple(text.split())


EURO_AREA_19 = codes("BE DE EE IE GR ES FR IT CY LV LT LU MT NL AT PT SI SK FI")
EURO_AREA_21 = (*EURO_AREA_19, "HR", "BG")
OCA_COUNTRIES = codes("BE DE EE GR ES FR IT LV LT NL AT PT SI SK FI")
REST_OF_WORLD = codes("NO CH TR RU US CA MX BR AU NZ JP CN KR GB SE DK PL CZ HU RO BG HR")

# Publishers' own codes: Eurostat, the ECB, the BIS and the World Bank.
_OTHER_CODES = {
    **{"EL": "GR", "UK": "GB", "XK": "XK", "XKX": "XK", "EU27_2020": "EU27"},
    **{"U2": "EA", "I8": "EA19", "I9": "EA20", "I10": "EA21", "B6": "EU27"},
    **{"XM": "EA", "EMU": "EA", "EUU": "EU"},
}
# English names in use that ISO 3166 does not list, as `_simplified` writes them.
_OTHER_NAMES = {
    "china peoples republic of": "CN",
    "china except hong kong": "CN",
    "egypt arab rep": "EG",
    "germany until 1990 former territory of the frg": "DE",
    "great britain": "GB",
    "hong kong china": "HK",
    "hong kong sar": "HK",
    "hong kong sar china": "HK",
    "iran islamic rep": "IR",
    "korea": "KR",
    "korea rep": "KR",
    "kosovo": "XK",
    "kosovo under united nations security council resolution 1244 99": "XK",
    "republic of korea": "KR",
    "russia": "RU",
    "the netherlands": "NL",
    "turkey": "TR",
}
_SHORT_NAMES = {"RU": "Russia", "XK": "Kosovo", "EA": "Euro area", "EU": "European Union"}
_UNION_CODE = re.compile(r"(EA|EU)[ -]?(\d\d)?")
_UNION_NAME = re.compile(r"(euro area|eurozone|euro zone|european union)(?: (\d\d)\b.*| (.*))?")


def country_code(text: str) -> str:
    """The code for an alpha-2 or alpha-3 code or an English name, in any letter case."""
    if code := find_country(text):
        return code
    names = (country_name(code) for code in set(_iso_names().values()))
    nearest = suggest(text.strip(), names)
    hint = f" {nearest}" if nearest.startswith("Did") and len(text.strip()) > 3 else ""
    raise InputError(
        f"'{text}' is not a known country.{hint} Use a code such as DE or DEU, an English name, "
        "or EA, EA19, EA20 or EA21 for the euro area."
    )


def country_name(code: str) -> str:
    """The short English name. Text that is no country's code is returned as it is."""
    import pycountry

    if code in _SHORT_NAMES:
        return _SHORT_NAMES[code]
    if union := _UNION_CODE.fullmatch(code):
        return f"{_SHORT_NAMES[union[1]]} ({union[2]})"
    country = pycountry.countries.get(alpha_2=code) if code.isupper() else None
    return getattr(country, "common_name", country.name) if country else code


@lru_cache(maxsize=4096)
def find_country(text: str) -> str | None:
    """Like `country_code`, with None for text that is no country."""
    code = text.strip().upper()
    if code in _OTHER_CODES:
        return _OTHER_CODES[code]
    if code in EURO_AREA_19 or code in REST_OF_WORLD:  # spares loading the ISO database
        return code
    if union := _UNION_CODE.fullmatch(code):
        return union[1] + (union[2] or "")
    if labelled := re.fullmatch(r"(\w{2,9}) ?: ?([^:]+)", code):  # SDMX writes "DE: Germany"
        found = find_country(labelled[1])
        return found if found == find_country(labelled[2]) else None
    name = _simplified(text)
    if union := _UNION_NAME.fullmatch(name):
        return _union_code(*union.groups())
    return _OTHER_NAMES.get(name) or _iso_names().get(name)


def look_like_countries(labels: Sequence[str]) -> bool:
    """Whether labels name countries rather than variables, judging by all of them together.

    Many short words are also codes (is, de, IND, PER), so those count only in numbers.
    """
    found = [label for label in labels if find_country(label)]
    if not found or len(found) < 0.75 * len(labels):
        return False
    if any(len(label) <= 3 and not label.isupper() for label in found):
        return len(found) >= 4
    return len(found) >= 2 or len(found[0]) != 3


def _union_code(union: str, members: str | None, remark: str | None) -> str | None:
    prefix = "EU" if union == "european union" else "EA"
    if members or not remark:
        return prefix + (members or "")
    # Eurostat lists the compositions, as in "Euro area (EA11-1999, EA12-2001, ...)".
    return prefix if re.match(r"(ea|eu)\d|changing|member states", remark) else None


def _simplified(name: str) -> str:
    """Lower case without accents or punctuation."""
    plain = re.sub(r"[\u0300-\u036f'\u2019]", "", unicodedata.normalize("NFKD", name.casefold()))
    return " ".join(re.findall(r"[^\W_]+|[%$+]", plain))


@cache
def _iso_names() -> dict[str, str]:
    import pycountry

    fields = ("alpha_2", "alpha_3", "name", "common_name", "official_name")
    return {
        _simplified(name): country.alpha_2
        for country in pycountry.countries
        for field in fields
        if (name := getattr(country, field, None))
    }
