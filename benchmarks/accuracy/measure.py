"""One row of scores for one series."""

from __future__ import annotations

import numpy as np
from family import HARDER, Case, generator, red
from peers import PEERS
from scipy.stats import linregress

from tendency import decompose, ensemble, fit
from tendency.method import trends
from tendency.method.ensemble import Ensemble
from tendency.method.inputs import Floats
from tendency.method.rules import RULES

Row = dict[str, object]


def _rms(errors: Floats) -> Floats:
    return np.sqrt(np.mean(errors**2, axis=-1))


def _band(result: Ensemble, trend: Floats) -> Row:
    """The ends are the first and last 5% of the values."""
    inside, width = (result.lower <= trend) & (trend <= result.upper), result.upper - result.lower
    edge = max(1, len(trend) // 20)
    ends = np.r_[:edge, -edge:0]
    return {
        "ensemble": _rms(result.values - trend),
        "covered": inside.mean(),
        "covered, ends": inside[ends].mean(),
        "covered, last value": inside[-1],
        "covered, change": result.change_lower <= trend[-1] - trend[0] <= result.change_upper,
        "width": width.mean(),
        "width, ends": width[ends].mean(),
    }


def known_trend(case: Case) -> Row:
    row = case._asdict()
    y, trend = row.pop("y"), row.pop("trend")
    row |= _band(ensemble(y), trend)
    row |= {name: _rms(peer(y) - trend) for name, peer in PEERS.items()}
    row |= {f"{rule} rule": _rms(fit(y, rule=rule).values - trend) for rule in RULES}
    row["best baseline"] = _rms(decompose(y).baselines - trend).min()
    return row


def harder(name: str, case: Case) -> Row:
    rng, (noise, observed) = generator(name, case.shape, case.n, case.strength), HARDER[name]
    t = observed(rng, case.n)
    trend, fluctuation = case.trend[t], noise(rng, case.n)[t]
    return {
        "noise": name,
        **_band(ensemble(trend + fluctuation, t), trend),
        "LOESS": _rms(trends.loess(trend + fluctuation, t.astype(float), 0.2) - trend),
        "false alarm": ensemble(fluctuation, t).significant,
    }


def significance(n: int, memory: float, rise: float, draw: int) -> Row:
    """A line that rises by `rise` SDs of an AR(1) noise, beside the textbook t-test of a slope."""
    x = np.linspace(0, 1, n)
    y = rise * x + red(generator(n, memory, rise, draw), n, memory)
    verdicts = {"ensemble": ensemble(y).significant, "t-test": linregress(x, y).pvalue < 0.1}
    return {"n": n, "memory": memory, "rise": rise, **verdicts}
