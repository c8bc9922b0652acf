"""The user's own global VAR, from a specification to a result."""

from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common.spec import open_spec
from jaxmacro.studies.gvar import findings
from jaxmacro.studies.gvar.analysis import Analysis, Problem
from jaxmacro.studies.gvar.inputs import dataset_or_simulated, read_world
from jaxmacro.studies.gvar.options import GvarOptions

_KEYS = (
    *("title", "data", "start", "end", "horizon", "forecast", "countries", "sizes", "variables"),
    *("weights", "model", "country", "common", "dominant", "regions", "shocks", "transmission"),
    "exogeneity",
)


def run(options: GvarOptions) -> Result:
    clock, given = Clock(), open_spec(options.spec).allow(_KEYS)
    data, start, end = options.data, options.start, options.end
    title = given.get("title", str, default="Global VAR")
    if data is None and "data" in given.values:
        data = given.path(given.get("data", str))
    dataset = dataset_or_simulated(data, needs_dates=False)
    start = given.get("start", str, int, default=None) if start is None else start
    end = given.get("end", str, int, default=None) if end is None else end
    world = read_world(given, dataset, start, end, pandemic=options.pandemic)
    problem = Problem.read(given, dataset, world)
    with clock.computing():
        analysis = Analysis.of(problem, options, "Replications")
        tables, posterior = analysis.outputs()
    return Result(
        study="gvar",
        title=title,
        findings=findings.on_largest_responses(tables, world.variables[0])
        + findings.on_model(tables),
        tables=tables,
        draws=posterior,
        settings=analysis.settings(options),
        data=Provenance.of(dataset),
        warnings=[*analysis.warnings(), *dataset.log.warnings],
        seconds=clock.seconds,
    )
