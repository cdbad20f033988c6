"""The paper's main conclusions, and how their verdicts follow from the claims."""

from collections import Counter
from functools import reduce
from operator import or_

import pytest

from tendency.paper.conclusions import conclude, verdict_of
from tendency.paper.evidence import Evidence, Value

GOOD, BAD = "reproduced", "differs"


@pytest.fixture
def concluded(judged):
    return lambda found: {row["id"]: row for row in conclude([*judged(found).values()], found)}


@pytest.mark.parametrize(
    ("claims", "verdict"),
    [
        ([GOOD, "misprint"], GOOD),
        ([GOOD, GOOD, BAD], "partly reproduced"),
        ([GOOD, "depends on data", BAD], "partly reproduced"),
        ([GOOD, BAD], BAD),
        ([GOOD] * 9 + ["depends on data"], "depends on data"),
        (["depends on data"] + ["depends on reading"] * 2, "depends on reading"),
        ([GOOD, BAD, "not run"], "not run"),
    ],
)
def test_a_verdict_follows_from_the_claims(claims, verdict):
    assert verdict_of(claims) == verdict


def test_every_claim_counts_once_but_for_the_records_lengths(evidence, records, judged, concluded):
    found = reduce(or_, records.values(), evidence)
    rows = concluded(found).values()
    counted = Counter(name for row in rows for name in row["claims"].split())
    assert set(counted.values()) == {1}
    assert judged(found).keys() - counted.keys() == {
        "ocean.months",
        "arizona.months",
        "moscow.years",
    }
    assert all(row["finding"] and "{" not in row["finding"] for row in rows)


def test_a_conclusion_changes_with_its_evidence(evidence, concluded):
    before = concluded(evidence)["ends"]
    after = concluded(evidence | Evidence({"ends.strong": Value(0.02)}))["ends"]
    assert (before["verdict"], after["verdict"]) == (GOOD, "partly reproduced")
    assert after["not_upheld"] == "ends.strong"
    assert "by 2% of" in after["finding"]


def test_a_missing_record_leaves_only_its_conclusion_open(evidence, records, concluded):
    rows = concluded(evidence | records["ocean"] | records["arizona-monthly"])
    assert [name for name, row in rows.items() if row["verdict"] == "not run"] == ["moscow"]
    assert rows["moscow"]["finding"] == "The series moscow is missing."
