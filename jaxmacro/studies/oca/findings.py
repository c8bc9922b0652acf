"""The OCA study's findings, in plain sentences."""

import pandas as pd

from jaxmacro.data.countries import country_name


def _on_shares(shares: pd.DataFrame) -> list[str]:
    by_country, by_period = shares.mean(), shares.mean(axis=1)
    where = (
        f"{len(by_country)} countries" if len(by_country) > 1 else country_name(shares.columns[0])
    )
    sentences = [
        f"Symmetric shocks, which move a country together with the rest of the euro area, explain "
        f"on average {by_period.mean():.0%} of the swings in GDP growth in {where} from "
        f"{shares.index[0]} to {shares.index[-1]}. Their share peaks at {by_period.max():.0%} in "
        f"{by_period.idxmax()}."
    ]
    if len(by_country) > 1:
        sentences.append(
            f"The share is highest in {country_name(by_country.idxmax())} ({by_country.max():.0%}) "
            f"and lowest in {country_name(by_country.idxmin())} ({by_country.min():.0%})."
        )
    return sentences


def _on_index(index: pd.DataFrame, change: pd.Series) -> list[str]:
    last = index.iloc[-1]
    sentences = [
        f"The OCA index, the average share over its dispersion across countries, is "
        f"{last['snr']:.1f} in {last['period']} ({last['snr_weighted']:.1f} weighted by GDP), "
        f"against {index['snr'].mean():.1f} on average. Higher means that one monetary policy "
        "fits all members better."
    ]
    return sentences + ([_on_change(change)] if change["start"] != change["end"] else [])


def _on_change(change: pd.Series) -> str:
    rose, probability = change["change"] > 0, change["probability_rose"]
    odds = "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else None
    supported = (probability if rose else 1 - probability) >= 0.84
    return (
        f"From {change['start']} to {change['end']} it {'rose' if rose else 'fell'} by "
        f"{abs(change['change']):.2f}. Computed draw by draw, which counts estimation noise as "
        f"dispersion too, it rose with probability {odds or f'{probability:.0%}'}"
        f"{'' if supported else ', so the direction is uncertain'}."
    )


def findings(tables: dict[str, pd.DataFrame]) -> list[str]:
    sentences = _on_shares(tables["symmetric_share"].set_index("period"))
    if "index" in tables:
        sentences += _on_index(tables["index"], tables["index_change"].iloc[0])
    if "leave_one_out" in tables:
        effect = tables["leave_one_out"].groupby("country")["effect"].mean()
        sentences.append(
            f"{country_name(effect.idxmin())} holds the index down most: without it the index "
            f"would be {-effect.min():.2f} higher on average."
        )
    return sentences
