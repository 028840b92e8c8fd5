"""What the suites that time dgrw beside Storm share: runs that may fail, and means of ratios."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import geometric_mean
from textwrap import indent

from tooling.bench.frame import BenchError, Settings, TimeLimitError, short
from tooling.bench.process import Run

FAILS = "fails"


def attempt(ask: Callable[[Settings], Run], settings: Settings, limit: float) -> Run | str:
    """The run, or the cell that says why there is none. --time-limit can lower `limit`."""
    limit = min(limit, settings.time_limit)
    try:
        return ask(replace(settings, time_limit=limit))
    except TimeLimitError:
        return f"> {limit:g}"
    except BenchError as error:
        # A Storm that is missing would otherwise fill the table with failures.
        if "ModuleNotFoundError" in str(error):
            raise
        print(indent(str(error).strip()[-500:], "    "), file=sys.stderr)
        return FAILS


def storm_seconds(storm: Run) -> float:
    """Parsing, building and checking, without the start of Python."""
    return float(sum(storm.json()["seconds"].values()))


@dataclass(frozen=True)
class Ratio:
    """Storm's figure over dgrw's, for one query on one family of models."""

    family: str
    query: str
    value: float


def family_means(ratios: Sequence[Ratio]) -> dict[str, float]:
    families = dict.fromkeys(ratio.family for ratio in ratios)
    return {
        family: geometric_mean(ratio.value for ratio in ratios if ratio.family == family)
        for family in families
    }


def over_families(ratios: Sequence[Ratio]) -> str:
    means = family_means(ratios)
    mean = short(geometric_mean(means.values()))
    return f"{mean} in geometric mean over {len(means)} families, each counted once"


def over_queries(ratios: Sequence[Ratio]) -> str:
    mean = short(geometric_mean(ratio.value for ratio in ratios))
    return f"{mean} in geometric mean over {len(ratios)} queries"


def least(ratios: Sequence[Ratio]) -> str:
    lowest = min(ratios, key=lambda ratio: ratio.value)
    return f"at least {short(lowest.value)} ({lowest.query})"


def unanswered(tool: str, cells: Sequence[object]) -> str:
    """A note on the cells of a tool's column of times that hold no time."""
    reasons = [cell for cell in cells if isinstance(cell, str)]
    if not reasons:
        return f"{tool} answers all {len(cells)} queries."
    counts = ", ".join(f'{reasons.count(reason)} "{reason}"' for reason in dict.fromkeys(reasons))
    return (
        f"{tool} does not answer {len(reasons)} of {len(cells)} queries ({counts}). "
        "They have no ratio."
    )
