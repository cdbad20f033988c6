"""Sections 5 and 6.1: the criteria, on fractional Brownian motion and the multiscale signal."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from tendency.method.batch import fit_many
from tendency.method.diagnostics import diagnose
from tendency.method.itd import decompose_many
from tendency.method.selection import fit
from tendency.paper.evidence import (
    Evidence,
    Value,
    generator,
    max_abs,
    mean_of,
    padded,
    rms,
)
from tendency.paper.signals import Floats, fbm, multiscale, multiscale_carrier
from tendency.pipeline.settings import PaperSettings

PAPER_STEPS = 400
DRAWS, BATCH = 4000, 200
Table = dict[str, Any]  # a column for each quantity, and a row for each draw


def run(settings: PaperSettings) -> Evidence:
    rng, batches = generator(settings, "criteria"), 1 if settings.quick else DRAWS // BATCH
    walks = [_describe(np.array([fbm(seed=rng) for _ in range(BATCH)])) for _ in range(batches)]
    whites = [_describe(rng.standard_normal((BATCH, 512))) for _ in range(batches)]
    walk, white = (
        {name: np.concatenate([one[name] for one in tables]) for name in tables[0]}
        for tables in (walks, whites)
    )
    noise = rng.standard_normal((BATCH, 512))
    return (
        _brownian(walk)
        | Evidence(findings={"criteria.more": "more" if white["contrast"].mean() > 0 else "less"})
        | Evidence(_general(walk, white, noise) | _symmetry() | _hellinger(noise[0]))
        | _multiscale(20 if settings.quick else 1)
    )


def _describe(stack: Floats) -> Table:
    """What the claims ask of each row. `closed` is with one more step, to a constant baseline."""
    fits, each = fit_many(stack, rule="paper"), np.arange(len(stack))
    table, depth = fits.diagnostics, fits.depth
    c, gap = table["c"], table["sd_baseline"] - table["sd_rotation"]
    jump = _largest_fall(c)
    baselines = [parts.baselines for parts in decompose_many(stack, workers=1)]
    first, before, at = (
        np.array([b[j] for b, j in zip(baselines, levels, strict=True)])
        for levels in (np.ones_like(jump), jump - 1, jump)
    )
    hellinger = fits.at_level(table["hellinger_baseline"] / table["hellinger_rotation"])
    crossed = np.cumsum(gap <= 0, axis=1) > 0
    rest = _standard(stack - at)
    return {
        "level": fits.level,
        "baselines": depth + 1,
        "baselines/closed": depth + 2,
        "jump": jump,
        "halved": (c[:, 1:] <= c[:, :-1] / 2).any(axis=1),
        "correlated": np.mean(_standard(at) * _standard(before - at), axis=1)
        - np.mean(_standard(first) * _standard(stack - first), axis=1),
        "s": np.abs(table["s"][each, jump - 1]),
        "histogram": np.abs(np.mean(rest * rest * rest, axis=1)),
        "fluctuation": np.var(stack - fits.values, axis=1) / stack.var(axis=1),
        "hellinger": hellinger,
        "first": table["corr_baseline"][:, 0],
        "last": table["sd_baseline"][each, depth - 1],
        "contrast": table["corr_baseline"][:, 0] - table["corr_fluctuation"][:, 0],
        "variance": fits.values.var(axis=1) / stack.var(axis=1),
        "falling": _sd_falls(table["sd_baseline"]),
        "crossing": crossed[each, depth - 2] & (depth > 1),
        "crossing/closed": crossed[each, depth - 1],
        "spread": np.nanmean(table["spread"], axis=1),
        "narrowing": _largest_fall(gap) - jump,
    }


def _standard(rows: Floats) -> Floats:
    centred = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(centred / np.sqrt(np.mean(centred * centred, axis=1, keepdims=True)))


def _largest_fall(columns: Floats) -> Any:
    """For each row, the level that a diagnostic reaches by its largest fall."""
    return np.nanargmin(np.diff(columns, prepend=columns[:, :1]), axis=1) + 1


def _sd_falls(sds: Floats) -> Any:
    return ~(np.diff(sds, prepend=1) >= 0).any(axis=1)


def _brownian(walk: Table) -> Evidence:
    """The draw of figures 9 to 11, among the others."""
    shown = _describe(fbm()[None])
    names = (
        *("level", "baselines", "baselines/closed", "jump", "fluctuation", "s", "histogram"),
        *("hellinger", "first", "last", "narrowing"),
    )
    values = {f"fbm.{n}": Value(shown[n].item(), others=walk[n].tolist()) for n in names}
    values["fbm.level"].note = consensus_note(fbm())
    columns = {
        "chosen": walk["level"],
        "largest_fall_of_c": walk["jump"],
        "last": walk["baselines"] - 1,
    }
    rows = [
        {"level": j} | {name: np.mean(column == j) for name, column in columns.items()}
        for j in range(1, columns["last"].max() + 1)
    ]
    return Evidence(values, {"fbm_levels": rows}, {"fbm_draws": len(walk["level"])})


def consensus_note(y: Floats, t: Floats | None = None, seed: int = 0) -> str:
    """A sentence, if the consensus rule takes another level than the paper's rule."""
    own, common = (fit(y, t, rule=rule, seed=seed).level for rule in ("paper", "consensus"))
    return "" if own == common else f"The consensus rule takes level {common}."


def _general(walk: Table, white: Table, noise: Floats) -> dict[str, Value]:
    """Statements about all signals, tried on white noise and on fractional Brownian motion."""
    clamped = _sd_falls(fit_many(noise, None, "clamped", "paper").diagnostics["sd_baseline"])
    rising, constant = np.cumsum(np.abs(noise[0])), np.full(50, noise[0, 0])
    crossings = {
        f"criteria.crossing_{kind}{reading}": mean_of(table[f"crossing{reading}"])
        for kind, table in (("white", white), ("fbm", walk))
        for reading in ("", "/closed")
    }
    return crossings | {
        "criteria.variance_white": mean_of(white["variance"] <= 1),
        "criteria.variance_fbm": mean_of(
            walk["variance"] <= 1, f"The largest ratio of the two is {walk['variance'].max():.2f}."
        ),
        "criteria.jump": mean_of(walk["halved"]),
        "criteria.correlated": mean_of(walk["correlated"]),
        "criteria.monotone": Value(max_abs(fit(rising, rule="paper").values - rising)),
        "criteria.constant": Value(max_abs(fit(constant, rule="paper").values - constant)),
        "criteria.contrast": mean_of(
            white["contrast"],
            f"It is reversed in {np.sum(white['contrast'] < 0):,} of {len(white['contrast']):,} "
            f"draws. Fractional Brownian motion gives {walk['contrast'].mean():.2f}.",
        ),
        "criteria.sd_falls": mean_of(
            np.append(white["falling"], walk["falling"]),
            note=f"It holds for {white['falling'].mean():.2%} of white noise with free ends, "
            f"{clamped.mean():.0%} with clamped ends, and {walk['falling'].mean():.0%} of "
            "fractional Brownian motion.",
        ),
        "criteria.spread_small": mean_of(white["spread"] / walk["spread"].mean()),
    }


def _hellinger(y: Floats) -> dict[str, Value]:
    """The paper's ½ Σ (√p − √q)² from NumPy's histograms, against the diagnostics' 1 − Σ √(pq)."""
    baselines = fit(y, rule="paper").baselines
    bins = math.ceil(2 * np.cbrt(len(y)))  # Rice's rule
    p, *others = (np.histogram(b, bins, (y.min(), y.max()))[0] / len(y) for b in baselines)
    first_form = np.sum((np.sqrt(p) - np.sqrt(others)) ** 2, axis=1) / 2
    error = first_form - diagnose(baselines)["hellinger_baseline"]
    return {"criteria.hellinger": Value(max_abs(error))}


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
        chosen, carrier = fit(y, t, rule="paper"), multiscale_carrier(t)
        rows.append(
            {"steps": steps, "level": chosen.level, "depth": len(chosen.baselines) - 1}
            | {"rms_error": rms(chosen.values - carrier)}
        )
    t, y = multiscale(PAPER_STEPS)
    chosen, carrier = fit(y, t, rule="paper"), multiscale_carrier(t)
    # The fast wave has 16 cycles and the slow one has 1, so the Fourier filter keeps up to 8.
    spectrum = np.fft.rfft(y[:-1])[:9]
    fourier = rms(np.fft.irfft(spectrum, PAPER_STEPS) - carrier[:-1])
    error, errors = rms(chosen.values - carrier), [row["rms_error"] for row in rows]
    spread = padded(diagnose(chosen.baselines)["spread"], 2)
    same = np.mean([row["level"] == chosen.level for row in rows])
    values = {
        "multiscale.level": Value(chosen.level, note=consensus_note(y, t)),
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
