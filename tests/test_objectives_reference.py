"""`dgrw check` on the reference values for several objectives and for fairness."""

import pytest

from support import read_table
from support.checking import assert_encloses, check


@pytest.mark.parametrize("kind", ["multi", "fair", "modules"])
def test_the_reference_values(corpus, kind):
    rows = [r for r in read_table(corpus / "reference" / "objectives.tsv") if r["kind"] == kind]
    assert rows
    for row in rows:
        model = corpus / "models" / row["model"]
        (answer,) = check(model, row["property"], flags=row["option"].split())
        assert answer["decided"]
        assert_encloses(answer, float(row["value"]), slack=1e-7)
