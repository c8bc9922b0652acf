"""The paper's interest rates: for each country the first source that covers the sample."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd

from jaxmacro.data import transforms
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import frequency_of
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.spillovers import paper

_SHORT_RATES = {"short_rate_world": "Three-month rate", "policy_rate": "Policy rate"}
NO_SERIES = "Nothing: the model does without, as no series covers the sample"


@dataclass
class StandIns:
    """The countries for which something else is used than the paper uses."""

    countries: dict[tuple[str, str], list[str]] = field(default_factory=dict)

    def add(self, wanted: str, used: str, countries: Sequence[str]) -> None:
        if countries:
            self.countries.setdefault((wanted, used), []).extend(countries)

    def table(self) -> pd.DataFrame:
        rows = [(*key, " ".join(names)) for key, names in self.countries.items()]
        return pd.DataFrame(rows, columns=["paper", "used", "countries"])


def quarterly(dataset: Dataset, name: str, columns: Iterable[str] | None = None) -> pd.DataFrame:
    table = dataset.table(name, columns)
    return transforms.to_frequency(table, "Q", name=dataset.origin(name), log=dataset.log)


def only_column(dataset: Dataset, name: str) -> pd.DataFrame:
    table = quarterly(dataset, name)
    if table.shape[1] != 1:
        raise InputError(
            f"{dataset.origin(name)} has the columns {listing(table)}, and the model takes one. "
            "Keep one, or choose it with a filter in data.toml."
        )
    return table


@dataclass
class Rates:
    dataset: Dataset
    periods: pd.PeriodIndex
    notes: StandIns
    shadow: pd.DataFrame
    wu_xia: bool
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def _series(self, name: str, country: str) -> pd.Series:
        """Over the sample, and missing wherever the source is."""
        if name not in self._tables:
            has = self.dataset.has(name)
            table = self.dataset.table(name) if has else pd.DataFrame(index=self.periods)
            self._tables[name] = transforms.to_frequency(table, "Q", name=self.dataset.origin(name))
            if frequency_of(table.index) != "Q":
                self.dataset.log.step(f"{self.dataset.origin(name)}: averaged over each quarter.")
        return self._tables[name].reindex(self.periods, columns=[country])[country]

    def _bridged(self, name: str, country: str) -> pd.Series:
        """As `_series`, but a closed market in a single month does not cost the whole series."""
        series = self._series(name, country)
        if series.isna().sum() != 1:
            return series
        gap, raw = series.isna().idxmax(), self.dataset.table(name)[country]
        months = raw[raw.index.asfreq("Q") == gap].dropna()
        if frequency_of(raw.index) != "M" or len(months) != 2:
            return series
        self.notes.add(f"{name} in {gap}", "The mean of the quarter's other two months", [country])
        return series.fillna(months.mean())

    def _shadow(self, country: str) -> pd.Series:
        krippner = self.shadow.reindex(self.periods, columns=[country])[country]
        if not self.wu_xia or country in ("CZ", "BG"):
            return krippner
        self.dataset.table("shadow_rate_wu_xia", ["EA"])  # this variant cannot do without it
        own = self._series("shadow_rate_wu_xia", country)
        if len(gaps := self.periods[own.isna()]):
            used = f"Krippner's, in {len(gaps)} quarters from {gaps[0]} to {gaps[-1]}"
            self.notes.add("Wu and Xia's shadow rate", used, [country])
        return own.fillna(krippner)

    def _short(self, country: str, euro: pd.Series | None) -> pd.Series | None:
        wanted = "Three-month rate"
        if country in paper.WITH_SHADOW_RATE:
            if (shadow := self._shadow(country)).notna().all():
                return shadow
            wanted = "Shadow rate"
        for name, used in _SHORT_RATES.items():
            series = self._bridged(name, country)
            before = self.periods.year < paper.EURO_ADOPTION.get(country, 9999)
            if euro is not None and not before.all():
                last = self.periods[max(before.sum() - 1, 0)]
                series = series.where(before, series[last] + euro - euro[last])
                if not before.any():
                    continue  # all of it would be the euro rate, which the model has already
            if series.notna().all():
                self.notes.add(wanted, used, [country] if used != wanted else [])
                return series
        self.notes.add(wanted, NO_SERIES, [country])
        return None

    def short(self, countries: Sequence[str]) -> pd.DataFrame:
        """After it adopts the euro, a country's rate moves with the euro area's shadow rate."""
        euro = self._short("EA", None)
        found = {c: euro if c == "EA" else self._short(c, euro) for c in countries}
        return pd.DataFrame({c: series for c, series in found.items() if series is not None})

    def long(self, countries: Sequence[str]) -> pd.DataFrame:
        found = {}
        for country in countries:
            sources = (self._bridged(name, country) for name in ("long_rate", "long_rate_world"))
            if (series := next((s for s in sources if s.notna().all()), None)) is None:
                self.notes.add("Long rate", NO_SERIES, [country])
            else:
                found[country] = series
        if len(found.keys() & set(paper.MEMBERS)) < 2:
            raise InputError(
                f"Fewer than two of {listing(paper.MEMBERS, most=12)} have a long rate from "
                f"{self.periods[0]} to {self.periods[-1]}. Add long_rate.csv, or shorten the "
                "sample."
            )
        return pd.DataFrame(found)
