"""The quick experiments, run once for all the tests, and records of our own making."""

from types import SimpleNamespace

import numpy as np
import pytest

from tendency.method import trends
from tendency.paper import claims, climate, ensembles, experiments
from tendency.pipeline.settings import PaperSettings
from tendency.records.record import Record


@pytest.fixture(scope="session")
def quick():
    return PaperSettings(quick=True)


@pytest.fixture(scope="session")
def simulations(quick):
    return {"ensembles": ensembles.run(quick), "synthetic": experiments.synthetic(quick)}


@pytest.fixture(scope="session")
def evidence(simulations):
    return simulations["ensembles"] | simulations["synthetic"]


@pytest.fixture(scope="session")
def judged():
    """The claims table for some evidence, by id."""
    everything, rules = claims.load_claims(), claims.load_tolerances()
    return lambda evidence: {
        row["id"]: row for row in claims.judge(everything, evidence, rules)["claims"]
    }


@pytest.fixture(scope="session")
def stored():
    """As much of a stored series as the experiments read; by default a warming with noise."""

    def build(name, record=None, **settings):
        if record is None:
            times = np.arange(*climate.SPANS[name], dtype="datetime64")
            noise = np.random.default_rng(1).standard_normal(len(times))
            record = Record(15 + np.linspace(0, 3, len(times)) + noise, times)
        usual = {"anomalies": "none", "season": "July" if name == "moscow" else None}
        return SimpleNamespace(
            name=name,
            record=record,
            provenance={"inputs": {}, "settings": usual | settings},
            trends={"ssa": trends.ssa(record.values)},
            trend_labels={"ssa": "SSA"},
        )

    return build


@pytest.fixture(scope="session")
def records(stored, quick):
    return {name: climate.run(stored(name), quick) for name in climate.SPANS}
