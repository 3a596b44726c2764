"""The distribution of handling times, and the speed of each berth."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from scenarios.files.cells import Floats
from scenarios.logs.fitting import tuning
from scenarios.logs.fitting.quality import Quality, rounded


@dataclass(frozen=True)
class HandlingFit:
    """A `handling_hours` table of a scenario file, with the half-width of its mean's 95% interval."""

    table: dict[str, Any]
    margin_hours: float
    quality: Quality


def fit_handling(hours: Floats) -> HandlingFit:
    """The family with the best Bayesian information criterion. Its mean is the sample's, to keep the load."""
    count, mean = len(hours), float(hours.mean())
    if hours.std() < 0.001 * mean:
        return HandlingFit({"distribution": "fixed", "mean": rounded(mean)}, 0.0, Quality(count, 0.0, 1.0))
    sigma = stats.lognorm.fit(hours, floc=0)[0]
    shape = max(stats.gamma.fit(hours, floc=0)[0], tuning.LARGEST_CV**-2)
    k = int(np.clip(round(shape), 2, tuning.LARGEST_ERLANG_K))
    # Each with its free parameters. A whole k costs half of one: it is chosen, but from few values.
    families: list[tuple[dict[str, Any], Any, float]] = [
        (
            {"distribution": "lognormal", "cv": rounded(min(np.sqrt(np.expm1(sigma**2)), tuning.LARGEST_CV))},
            stats.lognorm(sigma, scale=mean * np.exp(-(sigma**2) / 2)),
            2,
        ),
        ({"distribution": "gamma", "cv": rounded(shape**-0.5)}, stats.gamma(shape, scale=mean / shape), 2),
        ({"distribution": "erlang", "k": k}, stats.gamma(k, scale=mean / k), 1.5),
        ({"distribution": "exponential"}, stats.expon(scale=mean), 1),
    ]
    table, fitted, _ = min(
        families, key=lambda family: family[2] * np.log(count) - 2 * family[1].logpdf(hours).sum()
    )
    test = stats.kstest(hours, fitted.cdf)
    margin = stats.t.ppf(0.975, count - 1) * stats.sem(hours)
    table = {"distribution": table["distribution"], "mean": rounded(mean)} | table
    return HandlingFit(table, float(margin), Quality(count, float(test.statistic), float(test.pvalue)))


def berth_speeds(calls: pd.DataFrame) -> dict[str, float]:
    """The speeds of one terminal's much used berths, the fastest being 1; empty unless they clearly differ.

    Like is compared with like: calls of one class and length, and of one vessel where vessels return.
    """
    calls = calls[
        (calls["berth"] != "") & (calls.groupby("berth")["berth"].transform("size") >= tuning.FEWEST_TO_JUDGE)
    ]
    codes, names = pd.factorize(calls["berth"])
    if not 2 <= len(names) <= 50:
        return {}
    keys = ["class", "vessel"] if 2 * calls["vessel"].nunique() < len(calls) else ["class"]
    strata = calls.groupby(keys).ngroup().to_numpy()
    length = calls["length_m"].transform(np.log)
    length = length.fillna(length.mean()).fillna(0)
    columns = pd.DataFrame(
        np.column_stack([np.log(calls["handling_hours"]), length, np.eye(len(names))[codes, 1:]])
    )
    within = (columns - columns.groupby(strata).transform("mean")).to_numpy()
    _, without_berths, rank_without = _regress(within[:, 0], within[:, 1:2])
    slopes, with_berths, rank = _regress(within[:, 0], within[:, 1:])
    tested, spare = rank - rank_without, len(calls) - strata.max() - 1 - rank
    # A lower rank means that some berth shares no kind of ship with the others.
    if tested < len(names) - 1 or spare < tuning.FEWEST_TO_JUDGE:
        return {}
    ratio = (without_berths - with_berths) / tested / max(with_berths / spare, 1e-9)
    if stats.f.sf(ratio, tested, spare) >= tuning.SPEED_P_VALUE:
        return {}
    slowness = np.r_[0, slopes[1:]]
    return dict(zip(names, np.exp(slowness.min() - slowness).round(2).clip(0.01).tolist(), strict=True))


def _regress(outcome: Floats, causes: Floats) -> tuple[Floats, float, int]:
    """The least-squares slopes, the sum of squares that they leave, and the number of independent causes."""
    causes = np.where(np.abs(causes) < 1e-9, 0, causes)
    slopes, _, rank, _ = np.linalg.lstsq(causes, outcome, rcond=1e-9)
    return slopes.astype(np.float64), float(((outcome - causes @ slopes) ** 2).sum()), int(rank)
