"""Names that the study and its report share. Reports are drawn without JAX, so none is here."""

UNION = "EA"
INSTRUMENTS = ("target", "forward_guidance", "qe")
_TITLES = {
    "target": "Target rate",
    "timing": "Timing",
    "forward_guidance": "Forward guidance",
    "qe": "QE",
}


def instrument_title(name: str) -> str:
    return _TITLES.get(name, name)
