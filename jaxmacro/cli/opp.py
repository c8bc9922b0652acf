"""`jaxmacro opp`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from jaxmacro.cli import shared

_TEST, _LOSS, _OWN, _RESPONSES = "What to test", "The loss", "Your own inputs", "Local projections"


def _option(panel: str, metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=text, rich_help_panel=panel)


def _flag(panel: str, name: str, text: str) -> object:
    return Option(name, help=text, rich_help_panel=panel)


def _penalty(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def opp(
    data: shared.DataFolder = None,
    out: shared.Out = Path("out/opp"),
    countries: Annotated[str | None, _option(_TEST, "DE,FR", "By default the paper's 19.")] = None,
    rounds: Annotated[
        str | None, _option(_TEST, "P1:P2,P3", "By default all that have every member.")
    ] = None,
    partial: Annotated[
        bool, _flag(_TEST, "--partial", "Also test rounds in which some members lack forecasts.")
    ] = False,
    instruments: Annotated[
        str | None, _option(_TEST, "NAMES", "Of target, forward_guidance and qe; or your shocks.")
    ] = None,
    bounds: Annotated[
        str | None, _option(_TEST, "qe=-25:25", "Least and greatest changes, in basis points.")
    ] = None,
    lower_bound: Annotated[
        str | None, _option(_TEST, "NAME", "The instrument that the subset test holds: target.")
    ] = None,
    case: Annotated[str | None, _option(_TEST, "PERIOD", "The round to show in detail.")] = None,
    pair: Annotated[
        str | None, _option(_TEST, "DE,IT", "Two members, for the rates of substitution.")
    ] = None,
    mandates: Annotated[
        str | None, _option(_LOSS, "NAME=X,...", "Weights, such as inflation=1,growth=0.25.")
    ] = None,
    targets: Annotated[
        str | None, _option(_LOSS, "NAME=X,...", "Such as inflation=2,growth=1.2,growth.IE=3.")
    ] = None,
    weights: Annotated[
        str | None, _option(_LOSS, "DE=X,...", "Country weights; by default the HICP's.")
    ] = None,
    discount: Annotated[float, _option(_LOSS, "X", "The discount factor, a quarter.")] = 1.0,
    horizon: Annotated[
        int | None, _option(_LOSS, "N", "The last quarter after the round that counts.")
    ] = None,
    forecasts: Annotated[
        Path | None, _option(_OWN, "FILE", "Forecasts, laid out like projections.csv.")
    ] = None,
    rmse: Annotated[
        str | None, _option(_OWN, "1=X,4=X", "Forecast errors by horizon, or one number.")
    ] = None,
    responses: Annotated[
        Path | None, _option(_OWN, "PATH", "A CSV file, a saved run, or a TOML file naming one.")
    ] = None,
    start: shared.Start = None,
    end: shared.End = None,
    frequency: Annotated[str, _option(_RESPONSES, "NAME", "quarterly or monthly.")] = "quarterly",
    lags: Annotated[int | None, _option(_RESPONSES, "N", "By default half a year's.")] = None,
    smoothing: Annotated[str, _option(_RESPONSES, "X", "A smoothness penalty, or auto.")] = "0",
    hac_lags: Annotated[
        int | None, _option(_RESPONSES, "N", "Newey-West lags; by default from the data.")
    ] = None,
    joint: Annotated[
        bool, _flag(_RESPONSES, "--joint", "Correlate errors across members and instruments.")
    ] = False,
    draws: shared.Draws = 5000,
    seed: shared.Seed = 0,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """Test policy decisions for optimality.

    --start and --end bound the estimation, and --rounds chooses the decisions.
    Without --data it uses simulated data.
    """
    given = dict(locals())
    given["smoothing"] = _penalty(smoothing)
    shared.run_study("opp", **given)
