"""Sections 5 and 6.1: the criteria, on fractional Brownian motion and the multiscale signal."""

from __future__ import annotations

from typing import Any

import numpy as np

from tendency.method.diagnostics import diagnose
from tendency.method.itd import decompose
from tendency.method.selection import fit
from tendency.paper.evidence import Evidence, Value, generator, max_abs, mean_of, padded, rms
from tendency.paper.signals import Floats, fbm, multiscale, multiscale_carrier
from tendency.pipeline.settings import PaperSettings

PAPER_STEPS = 400


def run(settings: PaperSettings) -> Evidence:
    rng, draws = generator(settings, "criteria"), 200 if settings.quick else 2000
    walks = [_describe(fbm(seed=rng)) for _ in range(draws)]
    noise = rng.standard_normal((draws, 512))
    return (
        _brownian(walks)
        | Evidence(_general(walks, noise) | _symmetry())
        | _multiscale(20 if settings.quick else 1)
    )


def _describe(y: Floats) -> dict[str, Any]:
    chosen = fit(y)
    table, row = diagnose(chosen.baselines), chosen.level - 1
    c, baselines = table["c"], chosen.baselines
    jump = _largest_fall(c)
    early, late = (
        np.corrcoef(baselines[j], baselines[j - 1] - baselines[j])[0, 1] for j in (1, jump)
    )
    return {
        "level": chosen.level,
        "baselines": len(chosen.baselines),
        "jump": jump,
        "c_first": c[0],
        "halved": (c[1:] <= c[:-1] / 2).any(),
        "correlated": late - early,
        "symmetric": abs(table["s"][row]),
        "fluctuation": np.var(y - chosen.values) / y.var(),
        "hellinger": table["hellinger_baseline"][row] / table["hellinger_rotation"][row],
        "first": table["corr_baseline"][0],
        "last": table["sd_baseline"][-1],
        "contrast": table["corr_baseline"][0] - table["corr_fluctuation"][0],
        "variance": chosen.values.var() / y.var(),
        "falling": _sd_falls(chosen.baselines),
        "crossing": (table["sd_baseline"] <= table["sd_rotation"])[:-1].any(),
        "spread": table["spread"].mean(),
        "narrowing": _largest_fall(table["sd_baseline"] - table["sd_rotation"]) - jump,
    }


def _largest_fall(column: Floats) -> int:
    """The level that a diagnostic reaches by its largest fall."""
    return int(np.diff(column, prepend=column[0]).argmin()) + 1


def _sd_falls(baselines: Floats) -> bool:
    return bool((np.diff(baselines.std(axis=1)) < 0).all())


def _brownian(walks: list[dict[str, Any]]) -> Evidence:
    """The draw of figures 9 to 11, among the others."""
    shown = _describe(fbm())
    names = (
        *("level", "baselines", "jump", "fluctuation", "symmetric"),
        *("hellinger", "first", "last", "narrowing"),
    )
    values = {f"fbm.{n}": Value(shown[n], others=[walk[n] for walk in walks]) for n in names}
    columns = {
        "chosen": [walk["level"] for walk in walks],
        "largest_fall_of_c": [walk["jump"] for walk in walks],
        "last": [walk["baselines"] - 1 for walk in walks],
    }
    rows = [
        {"level": j} | {name: np.mean(np.equal(column, j)) for name, column in columns.items()}
        for j in range(1, max(columns["last"]) + 1)
    ]
    return Evidence(values, {"fbm_levels": rows}, {"fbm_draws": len(walks)})


def _general(walks: list[dict[str, Any]], noise: Floats) -> dict[str, Value]:
    """Statements about all signals, tried on white noise and on fractional Brownian motion."""
    whites = [_describe(y) for y in noise]
    white, walk = (
        {n: np.array([one[n] for one in rows]) for n in rows[0]} for rows in (whites, walks)
    )
    clamped = np.mean([_sd_falls(decompose(y, boundary="clamped").baselines) for y in noise])
    p, q = (np.histogram(y, 20, (-10, 10))[0] / len(y) for y in (noise[0], noise[1] + 1))
    rising, constant = np.cumsum(np.abs(noise[0])), np.full(50, noise[0, 0])
    return {
        "criteria.variance_white": mean_of(white["variance"] <= 1),
        "criteria.variance_fbm": mean_of(
            walk["variance"] <= 1, f"The largest ratio of the two is {walk['variance'].max():.2f}."
        ),
        "criteria.first": Value(max_abs(white["c_first"] - 1, walk["c_first"] - 1)),
        "criteria.jump": mean_of(walk["halved"]),
        "criteria.correlated": mean_of(walk["correlated"]),
        "criteria.hellinger": Value(
            max_abs(np.sum((p**0.5 - q**0.5) ** 2) / 2 - 1 + np.sum((p * q) ** 0.5))
        ),
        "criteria.monotone": Value(max_abs(fit(rising).values - rising)),
        "criteria.constant": Value(max_abs(fit(constant).values - constant)),
        "criteria.contrast": mean_of(walk["contrast"]),
        "criteria.sd_falls": mean_of(
            np.append(white["falling"], walk["falling"]),
            note=f"It holds for {white['falling'].mean():.2%} of white noise with free ends, "
            f"{clamped:.0%} with clamped ends, and {walk['falling'].mean():.0%} of fractional "
            "Brownian motion.",
        ),
        "criteria.spread_small": mean_of(white["spread"] / walk["spread"].mean()),
        "criteria.crossing_white": mean_of(white["crossing"]),
        "criteria.crossing_fbm": mean_of(walk["crossing"]),
    }


def _symmetry() -> dict[str, Value]:
    """s as printed and as we compute it, for a fluctuation that is exactly symmetric."""
    fluctuation = np.linspace(-1, 1, 101)
    p25, p50, p75 = np.percentile(fluctuation, [25, 50, 75])
    ours = diagnose(np.array([fluctuation, 0 * fluctuation]))["s"]
    return {
        "criteria.symmetry": Value((p75 - 2 * p50 - p25) / (p75 - p25), corrected=max_abs(ours))
    }


def _multiscale(stride: int) -> Evidence:
    rows = []
    for steps in sorted({*range(70, 1001, stride), PAPER_STEPS}):
        t, y = multiscale(steps)
        chosen, carrier = fit(y, t), multiscale_carrier(t)
        rows.append(
            {"steps": steps, "level": chosen.level, "depth": len(chosen.baselines) - 1}
            | {"rms_error": rms(chosen.values - carrier)}
        )
    t, y = multiscale(PAPER_STEPS)
    chosen, carrier = fit(y, t), multiscale_carrier(t)
    # The fast wave has 16 cycles and the slow one has 1, so the Fourier filter keeps up to 8.
    spectrum = np.fft.rfft(y[:-1])[:9]
    fourier = rms(np.fft.irfft(spectrum, PAPER_STEPS) - carrier[:-1])
    error, errors = rms(chosen.values - carrier), [row["rms_error"] for row in rows]
    spread = padded(diagnose(chosen.baselines)["spread"], 2)
    same = np.mean([row["level"] == chosen.level for row in rows])
    values = {
        "multiscale.level": Value(chosen.level),
        "multiscale.spread": Value(spread[1] / spread[0]),
        "multiscale.fourier": Value(
            error / fourier, note=f"The RMS errors are {error:.3f} and {fourier:.3f}."
        ),
        "multiscale.sampling": Value(
            max(errors) / min(errors),
            note=f"The level stays {chosen.level} at {same:.0%} of the {len(rows)} rates.",
        ),
    }
    return Evidence(values, {"multiscale_sampling": rows}, {"multiscale_steps": PAPER_STEPS})
