"""The policy test in statsmodels and vectorised NumPy: the benchmark's baseline and a test oracle.

It shares no code with jaxmacro. Like jaxmacro it draws random numbers once for all rounds, and
forms R'R once for each forecast length. It leaves out the gradients and the robust tests, and is
given the forecast errors' correlation.
"""

import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.linalg import toeplitz
from statsmodels.stats.sandwich_covariance import S_hac_simple

RATES = [f"OIS_{term}" for term in ("1M", "3M", "6M", "1Y", "2Y", "5Y", "10Y")]
QUANTILES, HORIZONS, LAGS, END = [0.5, 0.16, 0.84], 13, 2, "2019"


def read(folder: Path, members: list[str]) -> SimpleNamespace:
    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"{name}.csv", index_col=0, parse_dates=True)

    def window(name: str) -> pd.DataFrame:
        moves = table(name).loc["2002":END].drop(pd.to_datetime(["2008-10-08", "2008-11-06"]))
        return moves.fillna({"OIS_5Y": moves["DE5Y"], "OIS_10Y": moves["DE10Y"]})[RATES].dropna()

    def quarterly(values: pd.DataFrame) -> pd.DataFrame:
        return values.groupby(values.index.to_period("Q")).mean().loc[:END]

    hicp, curve = table("hicp")[[*members, "EA"]], quarterly(table("yield_curve").loc["2004-10":])
    overnight, ten_year = (
        quarterly(table("money_market"))["eonia"],
        quarterly(table("long_rate"))["EA"],
    )
    rates = pd.concat([overnight, curve["aaa_2y"] - overnight, ten_year], axis=1)
    projections = pd.read_csv(folder / "projections.csv").query("variable == 'hicp_inflation'")
    return SimpleNamespace(
        members=members,
        prices={code: hicp[code].to_numpy() for code in hicp},
        first_year=hicp.index[0].year,
        inflation=100 * quarterly(hicp).pct_change(4),
        changes=rates.sort_index().diff(),
        windows=[window("surprises_release"), window("surprises_conference")],
        growth={k: v.to_numpy() for k, v in projections.groupby(["vintage", "country"])["value"]},
        weights=pd.read_csv(folder / "hicp_weights.csv", index_col=0)[members],
    )


def factors(moves: pd.DataFrame, anchors: list[str]) -> pd.DataFrame:
    centred = moves - moves.mean()
    components = np.linalg.svd(centred, full_matrices=False)[0][:, :3]
    axes = np.linalg.svd((components.T @ centred["OIS_1M"].to_numpy())[None])[2].T
    rest = components @ axes[:, 1:]
    rest = rest @ np.linalg.svd(rest[moves.index <= "2008-08-07"])[2].T
    rotated = np.column_stack([components @ axes[:, 0], rest])
    return pd.DataFrame(rotated * (rotated * centred[anchors].to_numpy()).sum(0), moves.index)


def surprises(data: SimpleNamespace) -> pd.DataFrame:
    release, conference = data.windows
    spoken = factors(conference, ["OIS_6M", "OIS_2Y", "OIS_10Y"])
    qe = spoken[2].loc["2014":]
    qe *= qe @ conference["OIS_10Y"].loc["2014":] / (qe @ qe)
    events = pd.concat([factors(release, ["OIS_1M"] * 3)[0], spoken[1], qe], axis=1, sort=True)
    return events.groupby(events.index.to_period("Q")).sum() / 100


def projection(y: pd.Series, x: pd.Series, z: pd.Series, hac_lags: int) -> SimpleNamespace:
    """Responses with their covariance, first-stage F statistics and Anderson-Rubin ends."""
    lags = [series.shift(lag) for series in (y, x) for lag in range(1, LAGS + 1)]
    frame = pd.concat([y, x, z, *lags], axis=1).dropna().to_numpy()
    regressors, periods = sm.add_constant(frame[:, 2:], prepend=False), len(frame)
    effects, scores = np.empty((2, HORIZONS)), np.zeros((2, periods, HORIZONS))
    for h in range(HORIZONS):
        for stage, left in enumerate([frame[h:, 0], frame[: periods - h, 1]]):
            fit = sm.OLS(left, regressors[: periods - h]).fit()
            effects[stage, h] = fit.params[0]
            scores[stage, : periods - h, h] = fit.model.pinv_wexog[0] * fit.resid
    value = effects[0] / effects[1]
    joint = S_hac_simple(np.hstack(scores), hac_lags)
    (reduced, cross), (_, first) = np.einsum("ahbh->abh", joint.reshape(2, HORIZONS, 2, HORIZONS))
    a, b, c = effects[1] ** 2 - first, effects.prod(0) - cross, effects[0] ** 2 - reduced
    return SimpleNamespace(
        value=value,
        covariance=S_hac_simple((scores[0] - value * scores[1]) / effects[1], hac_lags),
        f_statistic=effects[1] ** 2 / first,
        ends=(b + np.outer([-1, 1], np.sqrt(np.maximum(b**2 - a * c, 0)))) / a,
    )


def denton(data: SimpleNamespace, vintage: str, country: str) -> np.ndarray:
    """Quarterly year-on-year inflation, from the Lagrangian system of the monthly problem."""
    year, month = map(int, vintage.split("-"))
    growth, start = data.growth[vintage, country], 12 * (year - data.first_year)
    known = data.prices[country][start - 24 : start + month - 2]
    size, held = 12 * len(growth), len(known) - 24
    totals = known[12:24].sum() * np.cumprod(1 + growth / 100)
    differences = np.diff(np.eye(size), axis=0)
    right = np.concatenate([np.zeros(size), known[24:] / known[12 : 12 + held], totals])
    before = np.tile(known[12:24], len(growth))
    for _ in range(6):
        rows = np.vstack([np.eye(size)[:held], np.eye(len(growth)).repeat(12, axis=1) * before])
        system = np.block([[differences.T @ differences, rows.T], [rows, 0 * rows @ rows.T]])
        ratios = np.linalg.solve(system, right)[:size].reshape(-1, 12)
        index = np.append(known[12:24], known[12:24] * ratios.cumprod(0))
        before = index[:-12]
    quarters = index.reshape(-1, 3).mean(1)
    return 100 * (quarters[4:] / quarters[:-4] - 1)[(month - 1) // 3 :]


def error_curve(data: SimpleNamespace) -> np.ndarray:
    outturns, errors = data.inflation["EA"], []
    for vintage, country in data.growth:
        if country == "EA" and vintage[:4] <= END:
            first = outturns.index.get_loc(pd.Period(vintage, "Q"))
            path = denton(data, vintage, "EA")[: len(outturns) - first]
            errors.append(pd.Series(path - outturns.to_numpy()[first : first + len(path)]))
    squares = pd.DataFrame(errors) ** 2
    rmse = np.sqrt(squares.mean()[squares.count() >= 4])
    line = np.polyfit(np.log1p(rmse.index), rmse, 1)
    return np.polyval(line, np.log1p(np.arange(HORIZONS)))


def one_round(
    responses: np.ndarray, gram: np.ndarray, gaps: np.ndarray, weights: np.ndarray
) -> dict[str, np.ndarray]:
    """The axes are draw, member, instrument and horizon."""
    slope = np.einsum("dckh,dch->dck", responses, gaps)
    pooled, pull = np.einsum("c,dcij->dij", weights, gram), slope * weights[:, None]
    parts = -np.linalg.solve(pooled, pull.swapaxes(1, 2)).swapaxes(1, 2)
    union, own = parts.sum(1), -np.linalg.solve(gram, slope[..., None])[..., 0]
    held = [
        -np.linalg.solve(pooled[:, None, 1:, 1:], pull.sum(1)[:, None, 1:, None]),
        -np.linalg.solve(gram[..., 1:, 1:], slope[..., 1:, None]),
    ]
    steps = np.stack([np.broadcast_to(union[:, None], own.shape), own], axis=2)
    changes = np.einsum("dcak,dcak->dca", steps, 2 * slope[:, :, None] + steps @ gram)
    draws = {
        "opp": 100 * np.concatenate([union[:, None], own], axis=1),
        "opp_lower_bound": 100 * np.concatenate(held, axis=1),
        "loss_ratios": 1 + changes / np.einsum("dch,dch->dc", gaps, gaps)[..., None],
    }
    found = {name: np.quantile(values, QUANTILES, axis=0) for name, values in draws.items()}
    shifts = (steps @ responses).mean(0)
    return found | {"contributions": 100 * parts.mean(0), "shifts": shifts}


def study(
    data: SimpleNamespace, rounds: list[str], hac_lags: int, correlation: pd.Series, draws: int
) -> SimpleNamespace:
    rng, marks = np.random.default_rng(0), [time.perf_counter()]
    shocks = surprises(data)
    fits = [
        [
            projection(data.inflation[c], data.changes.iloc[:, k], shocks[k], hac_lags)
            for k in range(3)
        ]
        for c in data.members
    ]
    marks.append(time.perf_counter())
    rmse = error_curve(data)
    paths = [np.array([denton(data, vintage, c) for c in data.members]) for vintage in rounds]
    marks.append(time.perf_counter())
    responses = np.empty((draws, len(fits), 3, HORIZONS))
    for c, k in np.ndindex(len(fits), 3):
        responses[:, c, k] = rng.multivariate_normal(fits[c][k].value, fits[c][k].covariance, draws)
    across = correlation["members"] + (1 - correlation["members"]) * np.eye(len(fits))
    over_time = toeplitz(correlation["horizons"] ** np.arange(HORIZONS))
    noise = rng.standard_normal((draws, len(fits), HORIZONS))
    noise = rmse * (np.linalg.cholesky(across) @ noise @ np.linalg.cholesky(over_time).T)
    by_length = {n: responses[..., :n] for n in {path.shape[1] for path in paths}}
    grams, results = {n: own @ own.swapaxes(2, 3) for n, own in by_length.items()}, []
    for vintage, path in zip(rounds, paths, strict=True):
        n, weights = path.shape[1], data.weights.loc[: int(vintage[:4])].to_numpy()[-1]
        results.append(one_round(by_length[n], grams[n], path - 2 + noise[..., :n], weights))
    seconds = np.diff([*marks, time.perf_counter()])
    return SimpleNamespace(fits=fits, rmse=rmse, paths=paths, results=results, seconds=seconds)
