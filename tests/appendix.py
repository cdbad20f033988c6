"""The paper's appendix, line by line, in exact fractions. Slow, and free of rounding."""

from fractions import Fraction
from itertools import pairwise


def knots_of(b):
    """The two ends and the extrema; of a repeated extremal value, the right-most."""
    found = [0]
    for i in range(1, len(b) - 1):
        before = next((value for value in reversed(b[:i]) if value != b[i]), b[i])
        if (b[i] - before) * (b[i + 1] - b[i]) < 0:
            found.append(i)
    return [*found, len(b) - 1]


def baselines(y, t=None, boundary="free", alpha=Fraction(1, 2), most=60):
    b = [Fraction(value) for value in y]
    t = [Fraction(time) for time in (range(len(b)) if t is None else t)]
    left, right = boundary.split("-") if "-" in boundary else (boundary, boundary)
    levels = [b]
    while len(tau := knots_of(b)) > 2 and len(levels) <= most:
        new = {tau[0]: b[0], tau[-1]: b[-1]}
        if left == "free":
            new[tau[0]] = (b[tau[0]] + b[tau[1]]) / 2
        if right == "free":
            new[tau[-1]] = (b[tau[-2]] + b[tau[-1]]) / 2
        for p, k, q in zip(tau, tau[1:], tau[2:], strict=False):
            line = b[p] + (t[k] - t[p]) / (t[q] - t[p]) * (b[q] - b[p])
            new[k] = alpha * line + (1 - alpha) * b[k]
        following = [new[0]]
        for k, q in pairwise(tau):
            for i in range(k + 1, q + 1):
                following.append(new[k] + (new[q] - new[k]) / (b[q] - b[k]) * (b[i] - b[k]))
        levels.append(b := following)
    return [[float(value) for value in level] for level in levels]
