"""The choices that matter most to the OCA index, and its findings as claims."""

from typing import Any

from jaxmacro.data.countries import country_name
from jaxmacro.results import Result
from jaxmacro.studies.common.robustness import Claim
from jaxmacro.studies.oca.findings import change_verdict
from jaxmacro.studies.oca.options import OcaOptions


def choices(options: OcaOptions, result: Result) -> dict[str, dict[str, Any]]:
    settings, found = result.settings, dict[str, dict[str, Any]]()
    if settings["smoothing_periods"] > 4:  # more than one period a year
        other = "annual" if settings["growth"] == "quarterly" else "quarterly"
        found[f"{other} growth"] = {"growth": other}
    found[f"{2 * settings['lags']} lags"] = {"lags": 2 * settings["lags"]}
    if settings["estimate_until"] != settings["end"] and options.estimate_until is None:
        found["the pandemic's shocks scaled"] = {"pandemic": "scale"}
    if options.prior is None:
        found["a tighter prior"] = {"prior": "overall=0.2"}
    return {label: own | {"compare": None} for label, own in found.items()}


def claims(result: Result) -> list[Claim]:
    if "joint_index" not in result.tables:
        return []
    level = result.tables["joint_index"].query("weighting == 'equal'").iloc[-1]
    change = result.tables["index_change"].iloc[0]
    band = "{median:{0}} [{lower:{0}}, {upper:{0}}]".format
    within = level["lower"], level["upper"]
    found = [Claim("Level of the index", "", band(".2f", **level), 0, level["median"], within)]
    if change["start"] != change["end"]:
        figure = f"{band('+z.2f', **change)}, {change['start']} to {change['end']}"
        found.append(Claim("Change in the index", change_verdict(change), figure, 1))
    number = len(found)
    for end in ("lowest", "highest"):
        row = result.tables["joint_shares"].nlargest(1, f"probability_{end}").iloc[0]
        verdict, odds = f"{country_name(row['country'])} is {end}", row[f"probability_{end}"]
        found.append(Claim(f"{end.capitalize()} symmetric share", verdict, f"{odds:.0%}", number))
    mean = result.tables["symmetric_share"].set_index("period").mean(axis=None)
    verdict = f"{'over' if mean > 0.5 else 'under'} half"
    return [*found, Claim("Mean symmetric share", verdict, f"{mean:.0%}", number + 1)]
