"""The colours of charts."""

from collections.abc import Iterable, Sequence
from itertools import cycle

# The first eight can be told apart with the common forms of colour blindness.
PALETTE = (
    *("#1f5c99", "#d9730d", "#1b9e77", "#b5446e", "#7a6bb5", "#56b4e9", "#8c6d31", "#c9a800"),
    *("#0b3c49", "#e58fb0", "#6a9a1f", "#a32a15", "#12b5b0", "#4b2a85", "#f2a65a", "#14602e"),
    *("#b04fc9", "#8fa8d6", "#5c3a21", "#8cc9a0", "#f0523f", "#2f3fd0", "#6b6b12", "#6e1440"),
)
BLUE, ORANGE, GREEN, ROSE = PALETTE[:4]
INK, GREY, FAINT, PALE = "#222222", "#888888", "#c4c9cf", "#eceef1"
DIVERGING = (BLUE, "#f7f7f7", ORANGE)

_BY_SIZE = "DE FR IT ES NL BE AT GR PT FI IE SK SI LT LV EE LU CY MT"
_OF_MEMBERS = dict(zip(_BY_SIZE.split(), PALETTE, strict=False)) | {"EA": INK}
_VIRIDIS = ((189, 223, 38), (53, 183, 121), (38, 130, 142), (62, 73, 137), (68, 1, 84))


def apart_from(taken: Iterable[str]) -> Iterable[str]:
    """The palette without end, beginning with the colours that are still free."""
    used = set(taken)
    return cycle(sorted(PALETTE, key=used.__contains__))


def of_countries(codes: Sequence[str]) -> dict[str, str]:
    """A member of the euro area has the same colour in every report."""
    fixed = {code: _OF_MEMBERS[code] for code in codes if code in _OF_MEMBERS}
    others = [code for code in codes if code not in fixed]
    return fixed | dict(zip(others, apart_from(fixed.values()), strict=False))


def ramp(count: int) -> list[str]:
    """From light to dark, for series that have an order."""
    found = []
    for number in range(count):
        place = number / max(count - 1, 1) * (len(_VIRIDIS) - 1)
        below = min(int(place), len(_VIRIDIS) - 2)
        ends = zip(_VIRIDIS[below], _VIRIDIS[below + 1], strict=True)
        found.append("#" + "".join(f"{round(a + (place - below) * (b - a)):02x}" for a, b in ends))
    return found
