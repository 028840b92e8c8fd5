"""PRISM's own regression tests for LTL and co-safe rewards, which come with its source tree."""

import itertools
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import FULL, command
from support.checkers import ENGINES
from support.prism import execute

GROUPS = {
    "mdps": ["functionality/verify/mdps/ltl/*", "papers/*/*ltl*"],
    "dtmcs": ["functionality/verify/dtmcs/ltl/*"],
    "intervals": ["functionality/verify/i*/*ltl*"],
    "bugfixes": ["bugfixes/*ltl*", "bugfixes/*rabin*", "functionality/verify/*ltl*"],
    "fair": ["functionality/verify/mdps/ltl-fair/*"],
    "multi": ["functionality/verify/mdps/multi-*/*", "bugfixes/multi*"],
    "ctl": ["functionality/verify/ctl/*"],
}
if FULL:
    GROUPS["others"] = ["pmc/lec1[578]*", "functionality/verify/*/coalition/*"]
    GROUPS["strategies"] = ["bugfixes/stratgen*", "bugfixes/advgen*"]
    GROUPS["interval rewards"] = ["functionality/verify/i*/*cosafe*"]

# Each run starts a JVM, so by default these groups have only every so many of theirs.
STEPS = {"mdps": 3, "dtmcs": 2, "bugfixes": 2, "multi": 8, "ctl": 5}

CO_SAFE = [
    "functionality/verify/*/rewards/cosafe/*",
    "functionality/verify/*/rewards/*cosafety*",
    "bugfixes/cosafe*",
]


@pytest.fixture(scope="module")
def suite(prism):
    folder = prism.parents[2] / "prism-tests"
    if not folder.is_dir():
        pytest.skip("this PRISM has no prism-tests folder beside it")
    return folder


def argument_lists(file):
    """Each line of FILE.args is one way to run FILE."""
    arguments = file.with_name(file.name + ".args")
    lines = arguments.read_text().splitlines() if arguments.exists() else []
    return [line.split() for line in lines if line.strip() and not line.startswith("#")] or [[]]


def runs(suite, patterns):
    """The command lines of the matching tests. MODEL.props and MODEL.NAME.props go with MODEL."""
    for properties in sorted(file for pattern in patterns for file in suite.glob(pattern)):
        name = re.fullmatch(r"(.*?\.(?:nm|pm|sm|prism))(\..*)?\.props", properties.name)
        if name:
            model = properties.with_name(name[1])
            for first, second in itertools.product(*map(argument_lists, (model, properties))):
                yield [model, properties, *first, *second, "-testall"]


def verdicts(*command_line, **environment):
    """Whether each property passed, and the log."""
    # Some tests export files.
    with tempfile.TemporaryDirectory() as folder:
        log = execute(*command_line, cwd=folder, **environment).stdout
    parts = log.split("\nModel checking: ")[1:]
    return ["\nTesting result: PASS" in part or is_extension(part) for part in parts], log


def is_extension(part):
    """PRISM's tests expect it to fail on a bound inside LTL.

    dgrw answers those in discrete time. On a CTMC it refuses them, in the way that PRISM's tests
    report as unsupported and not as the expected error.
    """
    has_bound = re.search(r"\b[FGURW](<|>|\[)", part.partition("\n")[0])
    is_answered = "dgrw: ran natively" in part and "Was expecting an error" in part
    is_refused = "UNSUPPORTED: dgrw: time bounds inside LTL" in part
    return bool(has_bound) and (is_answered or is_refused)


def assert_no_regression(prism, ours, command_lines, **environment):
    """Whatever does not pass with `ours` must not pass with stock PRISM either."""

    def passes(arguments):
        passed, log = verdicts(*ours, *arguments, **environment)
        if not passed or not all(passed):
            stock, _ = verdicts(prism, *arguments)
            both = itertools.zip_longest(passed, stock, fillvalue=False)
            assert all(mine or not theirs for mine, theirs in both), f"{arguments}\n{log[-5000:]}"
        return sum(passed)

    with ThreadPoolExecutor(2) as pool:
        passed = list(pool.map(passes, command_lines))
    print(f"{sum(passed)} properties passed in {len(passed)} runs")
    assert sum(passed) > 0


def selected_runs(suite, group):
    return list(runs(suite, GROUPS[group]))[:: 1 if FULL else STEPS.get(group, 1)]


@pytest.mark.parametrize("group", GROUPS)
def test_through_the_shim(prism, suite, group):
    assert_no_regression(prism, [command("dgrw-prism")], selected_runs(suite, group))


@pytest.mark.parametrize("engine", ENGINES)
def test_co_safe_rewards_run_natively(suite, engine):
    command_lines = list(runs(suite, CO_SAFE))
    turn = ENGINES.index(engine)
    for arguments in command_lines if FULL else command_lines[turn :: len(ENGINES)]:
        passed, log = verdicts(command("dgrw-prism"), *arguments, engine)
        assert passed and all(passed), f"{arguments}\n{log[-5000:]}"
        assert "end components, expected reward" in log and "left to PRISM" not in log, arguments


@pytest.mark.parametrize("group", GROUPS if FULL else ["fair", "multi"])
def test_through_ltl2datool(prism, suite, group):
    ours = [prism, "-ltl2datool", command("dgrw-ltl2da")]
    environment = {"DGRW_ACCEPTANCE": "rabin"} if group in ("fair", "multi") else {}
    assert_no_regression(prism, ours, selected_runs(suite, group), **environment)
