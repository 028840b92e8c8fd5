"""`dgrw check` on the reference results of the Quantitative Verification Benchmark Set."""

from collections import defaultdict
from fractions import Fraction

import pytest

from support import FULL, read_table
from support.checking import assert_encloses, check


def slack(row):
    """The table has exact values as doubles, but step-bounded ones as Storm rounded them."""
    if "step-bounded" in row["kind"]:
        return Fraction(row["value"]) / 10**9
    return Fraction(row["value"]) / 2**52


@pytest.mark.parametrize("flags", [[], ["--on-the-fly"]], ids=["whole", "on the fly"])
def test_the_listed_values_lie_within_the_bounds(corpus, flags):
    folder, instances, smallest, compared = corpus / "benchmark-set", defaultdict(list), {}, 0
    for row in read_table(folder / "values.tsv"):
        instance, family = (
            (row["model"], row["properties"], row["constants"]),
            row["model"].partition("/")[0],
        )
        # The first instance of each family is the small one.
        if family and (smallest.setdefault(family, instance) == instance or FULL):
            instances[instance].append(row)
    for (model, properties, constants), rows in instances.items():
        chosen = [folder / properties, "--prop", ",".join(row["name"] for row in rows), *flags]
        answers = check(folder / model, constants=constants, flags=chosen)
        for row, answer in zip(rows, answers, strict=True):
            print(model, constants, row["name"], answer["seconds"])
            if row["value"] == "true":
                assert answer["value"] is True and answer["decided"]
            else:
                assert_encloses(answer, Fraction(row["value"]), slack=slack(row))
            compared += 1
    print(compared, "rows were compared")
    assert compared >= (52 if FULL else 27)
