"""`multi(...)` on seeded random problems, against a plain linear program."""

import random
from collections import Counter

import pytest

from support import FULL, run
from support.checking import check, write
from support.objectives.judging import judge
from support.objectives.linear import multi
from support.objectives.models import random_mdp
from support.objectives.problems import random_problem
from support.objectives.products import FAIRNESS

SORTS = {
    0: ["true"],
    1: ["number that the bounds change"],
    2: ["curve in 2 dimensions"],
    3: ["curve in 3 dimensions"],
}
# By the number of objectives that ask for their value.
PROBLEMS = {0: 200, 1: 500, 2: 150, 3: 150} if FULL else {0: 16, 1: 30, 2: 10, 3: 8}


def compare(folder, seed, asked, fairness):
    rng = random.Random(f"{asked} {fairness} {seed}")
    mdp = random_mdp(rng, rng.choice([2, 3]) if fairness == "--fair-modules" else None)
    objectives, program = random_problem(rng, mdp, asked, fairness)
    model, query, flags = write(folder, mdp.text()), multi(objectives), [fairness] * bool(fairness)
    print(seed, query)
    if program.is_unbounded:
        if program.best({}, {}) is None:
            # No strategy has finite costs, which is as good an answer as the refusal.
            return "not asked"
        done = run("dgrw", "check", model, "--pf", query, *flags, status=None)
        if done.returncode == 0 and any(it.is_total and it.sign < 0 for it in objectives):
            # The reward can grow only where a cost is infinite, which this program cannot tell.
            return "not asked"
        assert done.returncode == 2 and "end component" in done.stderr
        return "refused"
    (answer,) = check(model, query, flags=flags)
    return judge(answer, mdp, objectives, program, fairness)


@pytest.mark.parametrize("fairness", [None, *FAIRNESS])
@pytest.mark.parametrize("asked", PROBLEMS)
def test_answers_agree_with_the_linear_program(tmp_path, asked, fairness):
    count = PROBLEMS[asked] // (2 if fairness else 1)
    seen = Counter(compare(tmp_path, seed, asked, fairness) for seed in range(count))
    print(seen)
    assert all(seen[sort] >= count / 8 for sort in SORTS[asked]), seen
