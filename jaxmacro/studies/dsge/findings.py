"""The study's results in a few sentences."""

from typing import TYPE_CHECKING

from jaxmacro.errors import listing
from jaxmacro.studies.dsge.solution_tables import Tables
from jaxmacro.studies.dsge.specification import Specification

if TYPE_CHECKING:
    from jaxmacro.dsge.posterior import Posterior


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def solution_findings(spec: Specification, tables: Tables, shown: list[str]) -> list[str]:
    model, moduli = spec.model, tables["roots"]["modulus"]
    unit_roots = int(((moduli - 1).abs() <= abs(model.unit_root_tolerance)).sum())
    findings = [
        f"The model has {_counted(len(spec.variables), 'variable')}, "
        f"{_counted(len(model.shocks), 'shock')} and one stable solution, with "
        f"{_counted(len(model.timing.forward), 'unstable root')} for as many forward-looking "
        "variables" + (f", and {_counted(unit_roots, 'unit root')}." if unit_roots else ".")
    ]
    if "moments" in tables:
        stationary = set(tables["moments"]["variable"])
        if drifting := [name for name in spec.variables if name not in stationary]:
            findings.append(f"Shocks move {listing(drifting)} for ever, so these have no moments.")
        shares = tables["variance_shares"]
        main = shares.loc[shares.groupby("variable")["share"].idxmax()].set_index("variable")
        texts = [
            f"{main.at[name, 'shock']} for {name} ({main.at[name, 'share']:.0%})"
            for name in shown
            if name in main.index
        ]
        if texts and shares["shock"].nunique() > 1:
            findings.append(f"The main source of variance is {', '.join(texts[:4])}.")
    if "path" in tables:
        periods = tables["path"]["period"].max()
        findings.append(f"The perfect foresight path was solved over {periods} periods.")
    return findings


def posterior_findings(posterior: "Posterior", tables: Tables, periods: int) -> list[str]:
    findings = [
        f"{_counted(len(posterior.draws), 'parameter')} estimated on {periods} periods. At the "
        f"mode the log likelihood is {posterior.log_likelihood_at_mode:,.2f}, and the log "
        f"posterior {posterior.log_density_at_mode:,.2f}."
    ]
    if (diagnostics := tables.get("diagnostics")) is not None:
        findings.append(
            f"The {posterior.log_density.size:,} draws are worth at least "
            f"{diagnostics['ess'].min():,.0f} independent ones; R-hat is at most "
            f"{diagnostics['rhat'].max():.2f}."
        )
    return findings
