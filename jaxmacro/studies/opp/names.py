"""Names that the study and its report share. Reports are drawn without JAX, so none is here."""

UNION = "EA"
INSTRUMENTS = ("target", "forward_guidance", "qe")
POLICY = "policy"
"""The one instrument of the SVARs."""
RATES = {"shadow": "shadow rate", "two_year": "two-year yield", "overnight": "overnight rate"}
_TITLES = {
    POLICY: "Policy rate",
    "target": "Target rate",
    "timing": "Timing",
    "forward_guidance": "Forward guidance",
    "qe": "QE",
}


def instrument_title(name: str) -> str:
    return _TITLES.get(name, name)


def instrument_phrase(name: str) -> str:
    """As within a sentence."""
    title = instrument_title(name)
    return {"target": "the target rate", "qe": title}.get(name, title.lower())
