"""Section 2.1: ensembles of all-extrema signals (figure 3 and Table 1).

The ends are free and count as extrema, and each level is averaged over the draws that reach it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from tendency.errors import TendencyError
from tendency.method import kernel
from tendency.method.itd import BOUNDARIES
from tendency.method.rows import CHUNK
from tendency.paper.evidence import Evidence, Rows, Value, generator, jackknife
from tendency.paper.signals import Floats, all_extrema
from tendency.pipeline.settings import PaperSettings

PAPER_DRAWS = 50_000
LENGTHS = (16, 64, 128, 512, 1024)
VARIANCES = (1, 20)  # the ends of the paper's range, beside its 4
ALPHA = 0.5
TABLE_LENGTH, TABLE_DEPTH = 512, 6
BATCHES, LEVELS = 50, 16
SQRT3 = 3**0.5  # half the width of a uniform distribution with variance 1
COLUMNS = ("ne", "de", "ne_de", "norm_ratio")


def run(settings: PaperSettings) -> Evidence:
    draws = 500 if settings.quick else PAPER_DRAWS
    cases = [("normal", 4, n) for n in LENGTHS] + [("uniform", 4, TABLE_LENGTH)]
    cases += [("normal", variance, TABLE_LENGTH) for variance in VARIANCES]
    sums = {case: _ensemble(settings, draws, *case) for case in cases}
    main = sums["normal", 4, TABLE_LENGTH]
    # The variance only scales a signal (property 4), so Table 1 can use the draws of all three.
    pooled = np.concatenate([sums["normal", v, TABLE_LENGTH] for v in (4, *VARIANCES)])
    estimate = partial(jackknife, parts=pooled, paper_parts=BATCHES * PAPER_DRAWS / draws)

    def entry(name: str, j: int) -> Value:
        return estimate(lambda mean: _columns(mean)[name][j])

    def factor(name: str, first: int, last: int = TABLE_DEPTH) -> Value:
        value = estimate(partial(_factor, name=name, first=first, last=last))
        column = _columns(pooled.mean(axis=0))[name][first : last + 1]
        if last > first + 1:
            steps = ", ".join(f"{step:.2f}" for step in column[1:] / column[:-1])
            value.note = f"The single steps give {steps}."
        return value

    levels = range(TABLE_DEPTH + 1)
    values = {f"table1.{name}.{j}": entry(name, j) for name in COLUMNS for j in levels}
    table = [
        {"j": j} | {name: round(values[f"table1.{name}.{j}"].ours, 5) for name in COLUMNS}
        for j in levels
    ]
    depths = np.array([sums["normal", 4, n].mean(axis=0)[0].sum() - 1 for n in LENGTHS])
    means = ", ".join(f"{depth:.1f}" for depth in depths)
    values |= {
        "scaling.spacing": factor("de", 0),
        "scaling.extrema": factor("ne", 0),
        "scaling.first_norm": factor("norm_ratio", 0, 1),
        "scaling.later_norm": factor("norm_ratio", 1),
        "scaling.later_norm/five": estimate(partial(_factor, name="norm_ratio", first=1, last=5)),
        "scaling.depth_grows": Value(np.diff(depths).min(), note=f"The mean D is {means}."),
        "scaling.depth_log": Value(np.corrcoef(np.log(LENGTHS), depths)[0, 1]),
        "scaling.variance": _change(
            main, [sums["normal", variance, TABLE_LENGTH] for variance in VARIANCES], _entries
        ),
        "scaling.uniform": _change(main, [sums["uniform", 4, TABLE_LENGTH]], _factors),
    }
    rows = [row for case, parts in sums.items() for row in _rows(case, parts, draws)]
    return Evidence(values, {"table1": table, "ensembles": rows}, {"ensemble_draws": draws})


def _ensemble(settings: PaperSettings, draws: int, noise: str, variance: int, n: int) -> Floats:
    """(batch, quantity, level): the share of draws that reach a level, and their NE, DE and norm.

    A draw adds 0 to the levels that it does not reach. The norm is in units of the noise's SD.
    """
    rng, size = generator(settings, f"{noise} {variance} {n}"), draws // BATCHES
    rows, sd = min(size, CHUNK // n), np.sqrt(variance)
    # The kernel is called directly, since a Decomposition for each draw would cost more than it.
    block, knots = np.empty((rows * LEVELS, n)), np.empty(rows * LEVELS * n, np.int64)
    even, lengths = np.empty((1, 0)), np.full(rows, n)
    sums = np.zeros((BATCHES, 4, LEVELS))
    for batch, done in product(sums, range(0, size, rows)):
        shape = (min(rows, size - done), n)
        unit = (
            rng.standard_normal(shape) if noise == "normal" else rng.uniform(-SQRT3, SQRT3, shape)
        )
        firsts, edges = kernel.decompose_rows(
            all_extrema(unit, sd), even, lengths, BOUNDARIES["free"], ALPHA, block, knots
        )
        if len(firsts) <= len(unit):
            raise TendencyError(f"signals of {n} points have more than {LEVELS} levels on average")
        baselines, count = block[: firsts[-1]], np.diff(edges[: firsts[-1] + 1])
        level = np.arange(len(count)) - np.repeat(firsts[:-1], np.diff(firsts))
        norms = np.sqrt(np.einsum("ji,ji->j", baselines, baselines))
        weights = (None, count / n, (n - 1) / (count - 1), norms / sd)
        batch += [np.bincount(level, w, LEVELS)[:LEVELS] for w in weights]
    return sums / size


def _columns(mean: Floats) -> dict[str, Floats]:
    ne, de, norm = mean[1:] / np.where(mean[0] > 0, mean[0], np.nan)
    return dict(zip(COLUMNS, (ne, de, ne * de, norm / norm[0]), strict=True))


def _factor(mean: Floats, name: str, first: int = 0, last: int = TABLE_DEPTH) -> float:
    """The geometric mean of a column's factors from one level to the next."""
    column = _columns(mean)[name]
    return float((column[last] / column[first]) ** (1 / (last - first)))


def _entries(mean: Floats) -> Floats:
    return np.concatenate([column[1 : TABLE_DEPTH + 1] for column in _columns(mean).values()])


def _factors(mean: Floats) -> Floats:
    return np.array([_factor(mean, name) for name in ("ne", "de", "norm_ratio")])


def _change(main: Floats, others: list[Floats], numbers: Callable[[Floats], Floats]) -> Value:
    """The largest relative change in the numbers from the main ensemble to the others, in %."""
    both = np.stack([main, *others], axis=1)

    def changes(mean: Floats) -> Floats:
        return 100 * np.abs([numbers(other) / numbers(mean[0]) - 1 for other in mean[1:]]).ravel()

    largest = changes(both.mean(axis=0)).argmax()
    return jackknife(lambda mean: changes(mean)[largest], both)


def _rows(case: tuple[str, int, int], parts: Floats, draws: int) -> Rows:
    mean = parts.mean(axis=0)
    columns = _columns(mean)
    return [
        dict(zip(("noise", "variance", "n"), case, strict=True))
        | {"j": j, "draws": round(mean[0, j] * draws)}
        | {name: round(column[j], 5) for name, column in columns.items()}
        for j in np.flatnonzero(mean[0])
    ]
