"""The shadow rate, from a file of yields to a result."""

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import frequency_of
from jaxmacro.data.reader import source_name
from jaxmacro.data.reading.options import Options
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.shadow import Fit
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.shadow_rate.inputs import Curve, read_curve
from jaxmacro.studies.shadow_rate.options import ShadowRateOptions
from jaxmacro.studies.shadow_rate.parameters import chosen_parameters

_LOWER_BOUND_BY = 0.05


def _tables(curve: Curve, fit: Fit) -> dict[str, pd.DataFrame]:
    periods, errors = curve.yields.index, curve.yields - fit.fitted
    rate = pd.DataFrame({"period": periods, "value": fit.rate})
    rate = rate.assign(lower=fit.rate - fit.sd, upper=fit.rate + fit.sd)
    names = ["shadow_rate", "level", "slope", "bound"]
    factors = np.column_stack([fit.rate, fit.state, fit.bound])[curve.quoted]
    curves = {"observed": curve.yields.to_numpy(), "fitted": fit.fitted}
    labels = {"period": periods, "maturity": curve.maturities}
    misfit = {"periods": errors.count(), "bias": errors.mean(), "rmse": (errors**2).mean() ** 0.5}
    tables = {
        "shadow_rate": rate[curve.quoted],
        "factors": long_table({"period": periods[curve.quoted], "variable": names}, value=factors),
        "yields": long_table(labels, **curves),
        "fit": pd.DataFrame({"column": errors.columns, "maturity": curve.maturities, **misfit}),
    }
    return {name: table.dropna().reset_index(drop=True) for name, table in tables.items()}


def _findings(tables: dict[str, pd.DataFrame], fit: Fit, other: Fit) -> list[str]:
    """`other` has a lower bound."""
    rate, yields = tables["shadow_rate"], tables["yields"]

    def stated(row: pd.Series) -> str:
        band = f"68% band {row['lower']:z.2f} to {row['upper']:z.2f}"
        return f"{row['value']:z.2f}% in {row['period']} ({band})"

    bounds = tables["factors"].query("variable == 'bound'")["value"].to_numpy()
    below = int((rate["value"] < bounds).sum())
    error = ((yields["observed"] - yields["fitted"]) ** 2).mean() ** 0.5
    binding = (
        f"It is below the lower bound in {below} of {len(rate)} periods. A bound 5 basis points "
        f"lower would move its trough by {other.rate.min() - fit.rate.min():+z.2f} points, which "
        "the band does not count."
    )
    return [
        f"The shadow rate is {stated(rate.iloc[-1])}. Its trough is "
        f"{stated(rate.iloc[rate['value'].argmin()])}.",
        binding if below else "It is never below the lower bound, so it is an ordinary short rate.",
        f"The model's yields miss the data by {100 * error:.0f} basis points (root mean square).",
    ]


def run(options: ShadowRateOptions) -> Result:
    clock, label = Clock(), source_name(options.curve, "the table given")
    source = options.curve, Options(sheet=options.sheet, countries=False)
    dataset = Dataset.of_tables({"curve": source}, label, simulated=options.simulated)
    curve = read_curve(
        dataset, "curve", maturities=options.maturities, start=options.start, end=options.end
    )
    with clock.computing():
        parameters = chosen_parameters(options.params, curve, options.bound, dataset.log)
        fit = curve.filtered(parameters, options.bound)
        other = curve.filtered(parameters, fit.bound - _LOWER_BOUND_BY)
    tables, periods = _tables(curve, fit), curve.yields.index
    tables["parameters"] = long_table({"parameter": parameters._fields}, value=np.array(parameters))
    return Result(
        study="shadow_rate",
        title="Shadow short rate",
        findings=_findings(tables, fit, other),
        tables=tables,
        draws=xr.Dataset(),
        settings=options.settings(
            maturities=dict(zip(curve.yields, curve.maturities.tolist(), strict=True)),
            params=options.params if isinstance(options.params, str) else parameters._asdict(),
            start=str(periods[0]),
            end=str(periods[-1]),
            frequency=frequency_of(periods),
            log_likelihood=float(fit.log_likelihood),
        ),
        data=Provenance.of(dataset),
        warnings=[*dataset.log.warnings, *curve.doubts(fit)],
        seconds=clock.seconds,
    )
