"""Section 3.2: the Gaussian model of one step, computed from the paper's densities."""

from __future__ import annotations

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from tendency.method.itd import decompose
from tendency.paper.evidence import Evidence, Value, generator, max_abs, mean_of
from tendency.paper.properties import asymmetry
from tendency.paper.signals import Floats
from tendency.pipeline.settings import PaperSettings

NODES = 200  # of Gauss–Legendre quadrature in each q


def run(settings: PaperSettings, simulation: Evidence) -> Evidence:
    """The model's numbers, and how they compare with the `simulation` of white noise."""
    sigma = covariance()
    beta, mu, alpha = maxima(*sigma)
    plateau = mu**2 / (mu**2 + alpha**2)
    model = {
        **dict(zip(("sigma11", "sigma12", "sigma13"), sigma, strict=True)),
        **{"beta": beta, "mu": mu, "alpha2": alpha**2, "alpha": alpha},
        **{"extrema": 2 * beta, "plateau": plateau},
    }
    values = {f"model.{name}": Value(number) for name, number in model.items()}
    extrema, norm, lost, measured = (
        simulation.values[name]
        for name in ("white.extrema", "white.norm", "fate.lost", "correlation.plateau")
    )
    values |= _excess("model.extrema_excess", 2 * beta, extrema.ours, digits=1)
    values |= _excess("model.norm_excess", alpha, norm.ours, digits=2)
    values["model.persist"] = Value((1 - lost.ours) / (2 * beta), lost.error / (2 * beta))

    rng = generator(settings, "model")
    batches = [_sample(rng, mu, alpha) for _ in range(10 if settings.quick else 100)]
    sampled = {name: mean_of([batch[name] for batch in batches]) for name in batches[0]}
    values |= {name: value for name, value in sampled.items() if name.startswith("model.")}
    values["model.marginal"].corrected = 1 - values["model.marginal"].ours
    values |= _formulas(rng)

    heights = simulation.curves["heights"]
    sides = [
        ("Σ₁₁", sigma[0], sampled["sigma11"].ours, None),
        ("Σ₁₂", sigma[1], sampled["sigma12"].ours, None),
        ("Σ₁₃", sigma[2], sampled["sigma13"].ours, None),
        (
            "β, the share of extrema that become maxima",
            beta,
            sampled["beta"].ours,
            (1 - lost.ours) / 2,
        ),
        ("μ, the mean of the maxima", mu, sampled["mu"].ours, heights["mu"]),
        ("α, the SD of the maxima", alpha, sampled["alpha"].ours, heights["alpha"]),
        ("Factor on the number of extrema", 2 * beta, 2 * sampled["beta"].ours, extrema.ours),
        ("Factor on the norm", alpha, sampled["alpha"].ours, norm.ours),
        ("Plateau of the autocorrelation", plateau, sampled["plateau"].ours, measured.ours),
    ]
    names = ("quantity", "densities", "exponential_gaps", "white_noise")
    return Evidence(values, {"model": [dict(zip(names, row, strict=True)) for row in sides]})


def pair_density(q1: Any, q2: Any) -> Any:
    """ρ(q₁, q₂) for exponential gaps."""
    return 8 * (1 - q1) * (1 + q2) / (3 - q1 + q2 + q1 * q2) ** 3


@cache
def covariance() -> tuple[float, float, float]:
    """Σ₁₁, Σ₁₂ and Σ₁₃: Σ(q₁, q₂, q₃) integrated against 2 ρ(q₁, q₂) ρ(q₂, q₃)."""
    u, w = np.polynomial.legendre.leggauss(NODES)
    # The density is singular in a corner. With q = sin(πu/2), the nodes crowd towards it.
    q, w = np.sin(np.pi * u / 2), w * np.cos(np.pi * u / 2) * np.pi / 2
    rho = pair_density(q[:, None], q)

    def mean(first: Any = 1.0, second: Any = 1.0, third: Any = 1.0) -> float:
        before, after = ((w * first)[:, None] * rho).sum(axis=0), (rho * w * third).sum(axis=1)
        return float(np.sum(2 * w * second * before * after))

    return (
        mean(6 + 2 * q**2) / 16,
        (mean(4 + 2 * q) - mean(second=2 * q)) / 16,
        mean(1 + q, third=1 - q) / 16,
    )


def maxima(s11: float, s12: float, s13: float) -> tuple[float, float, float]:
    """β = P(x₂ > x₁, x₃), and the mean μ and SD α of x₂ there, for Gaussian x with covariance Σ.

    The paper's triple integrals have a closed form. The rises u = x₂ − x₁ and v = x₂ − x₃ have
    correlation r, x₂ is a multiple of u + v plus independent noise, and the moments of u + v over
    the quadrant u, v > 0 are known.
    """
    variance = 2 * (s11 - s12)
    r = (s11 - 2 * s12 + s13) / variance
    beta = 1 / 4 + math.asin(r) / (2 * math.pi)
    slope = math.sqrt(variance) / (2 * (1 + r))  # of x₂ on u + v, both scaled to unit variance
    mu = slope * (1 + r) / math.sqrt(2 * math.pi) / beta
    gain = slope**2 * (1 + r) * math.sqrt(1 - r * r) / math.pi / beta
    return beta, mu, math.sqrt(s11 + gain - mu**2)


def _excess(name: str, predicted: float, measured: float, digits: int) -> dict[str, Value]:
    """The model's factor less the measured one, in percent of each.

    The paper works it out from rounded factors. Its measured one has `digits` decimals.
    """
    note = f"Unrounded, ours is {100 * (predicted / measured - 1):.0f}% of the measured factor."
    predicted, measured = round(predicted, 2), round(measured, digits)
    return {
        name: Value(100 * (predicted / measured - 1), note=note.replace("-", "−")),
        f"{name}/model": Value(100 * (1 - measured / predicted)),
    }


def _sample(rng: np.random.Generator, mu: float, alpha: float, n: int = 10_000) -> dict[str, Any]:
    """The kernel's step on the model's own input: independent heights at exponential gaps."""
    gaps = rng.exponential(size=n)
    tau, signs, noise = np.cumsum(gaps), (-1.0) ** np.arange(n), rng.standard_normal(n)
    # A large zigzag makes every sample an extremum, and the step removes it exactly.
    x = decompose(100 * signs + noise, tau, "periodic").baselines[1]
    peaks = x[(x > np.roll(x, 1)) & (x > np.roll(x, -1))]
    q, b = asymmetry(tau), mu * signs + alpha * noise
    area = np.sum(gaps[1:] * (b[:-1] ** 2 + b[:-1] * b[1:] + b[1:] ** 2) / 3)
    y, z = -0.2, 0.5  # any point would do
    return {f"sigma1{lag + 1}": np.mean(x * np.roll(x, lag)) for lag in range(3)} | {
        "beta": len(peaks) / n,
        "mu": peaks.mean(),
        "alpha": peaks.std(),
        "plateau": peaks.mean() ** 2 / np.mean(peaks**2),
        "model.tail": np.mean((q[:-1] > y) & (q[1:] < z)) / _tail(y, z),
        "model.marginal": np.mean(q > z),
        "model.joint": np.mean((1 + q[:-2]) * (1 - q[2:])) / 16 / covariance()[2],
        "model.surrogate_norm": area / (gaps[1:].sum() * (mu**2 + 2 * alpha**2) / 3),
    }


def _tail(y: Any, z: Any) -> Any:
    """P(q₁ > y and q₂ < z) for exponential gaps."""
    return (1 - y) * (1 + z) / (3 - y + z + y * z)


def _formulas(rng: np.random.Generator) -> dict[str, Value]:
    # The rows of A are what the kernel makes of a unit change in each of five knots.
    tau, zigzag = np.cumsum(rng.uniform(0.2, 2, 5)), 10 * (-1.0) ** np.arange(5)
    a = np.array([decompose(zigzag + unit, tau).baselines[1][1:-1] for unit in np.eye(5)]).T
    q1, q2, q3 = asymmetry(tau)
    near, far, across = 4 + 2 * q1 - 2 * q2, 4 + 2 * q2 - 2 * q3, (1 + q1) * (1 - q3)
    printed = [
        [6 + 2 * q1**2, near, across],
        [near, 6 + 2 * q2**2, far],
        [across, far, 6 + 2 * q3**2],
    ]

    # −∂²P/∂y∂z, by a complex step in y and a five-point difference in z.
    (y, z), h = rng.uniform(-0.5, 0.5, (2, 20)), 1e-3
    stencil = zip((-2, -1, 1, 2), (1, -8, 8, -1), strict=True)
    density = -sum(c * _tail(y + 1e-20j, z + k * h).imag for k, c in stencil) / (12 * h * 1e-20)

    # (w B′)′ / 4w with w = exp(2∫q), by a complex step, for polynomials q and B.
    q, b, x = Polynomial(rng.normal(size=3)), Polynomial(rng.normal(size=5)), y + 1e-20j
    w: Floats = np.exp(2 * q.integ()(x))
    flux = (w * b.deriv()(x)).imag / 1e-20 / (4 * w.real)
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    return {
        "model.conditional": Value(max_abs(2 * weights @ pair_density(nodes[:, None], z) - 1)),
        "step.stochastic": Value(max_abs(a.sum(axis=1) - 1, np.minimum(a, 0))),
        "step.equation": Value(max_abs(flux - b.deriv(2)(y) / 4 - q(y) * b.deriv()(y) / 2)),
        "model.covariance": Value(max_abs(a @ a.T - np.array(printed) / 16)),
        "model.density": Value(max_abs(density - pair_density(y, z))),
    }
