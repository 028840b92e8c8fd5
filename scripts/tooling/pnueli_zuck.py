"""Write the Pnueli-Zuck mutual exclusion protocol as a PRISM-language MDP."""

import argparse
import sys

# Each census counts the processes whose location lies in one of the inclusive ranges.
CENSUSES = {
    "at_door": [(2, 3)],
    "inside": [(4, 13)],
    "admitting": [(14, 15)],
    "ahead": [(4, 5), (10, 15)],
    "not_resting": [(4, 6), (9, 15)],
}

HEADER = """\
// Randomised mutual exclusion for {processes} processes, after A. Pnueli and L. Zuck,
// "Verification of multiprocess probabilistic protocols", Distributed Computing 1, 1986.
// Written by `scripts/pnueli-zuck {processes}`.
//
// pI is the location of process I:
//   0 idle      1 wants the resource   2-3 at the door
//   4-5 high    6 tied                 7-8 low            9 tosses a coin
//   10 critical section                11-13 leaving      14-15 admits those at the door

mdp

// How many processes are in each part of the protocol.
"""

FIRST_PROCESS = """
module process1
  p1 : [0..15] init 0;

  // The scheduler decides when the process wants the resource, and its first rank.
  [] p1=0 -> true;
  [] p1=3 -> (p1'=7);

  // Steps that wait for nobody.
  [] p1<=1 | p1=3 | p1=5 | p1=8 | p1=10 | p1=13 -> (p1'=p1+1);
  [] p1=12 | p1=15 -> (p1'=0);

  // The door is open while nobody is inside, or while a leaving process holds it.
  [] p1=2 -> (p1'=(inside=0 | admitting>0) ? 3 : 2);

  // The contest: a process that is ahead alone wins. Tied and low processes wait
  // for the round to end, then toss a coin for their next rank.
  [] p1=4 -> (p1'=(ahead=1) ? 10 : 5);
  [] p1=6 -> (p1'=(ahead=0) ? 9 : 6);
  [] p1=7 -> (p1'=(not_resting=0) ? 8 : 7);
  [] p1=9 -> 1/2 : (p1'=4) + 1/2 : (p1'=7);

  // The last one out holds the door until nobody waits there.
  [] p1=11 -> (p1'=(inside=1) ? 13 : 12);
  [] p1=14 -> (p1'=(at_door=0) ? 15 : 14);
endmodule

"""


def _census(name: str, processes: int) -> str:
    def term(process: int) -> str:
        tests = (f"{low}<=p{process} & p{process}<={high}" for low, high in CENSUSES[name])
        return f"({' | '.join(tests)} ? 1 : 0)"

    terms = "\n  + ".join(term(process) for process in range(1, processes + 1))
    return f"formula {name} =\n    {terms};\n"


def model(processes: int) -> str:
    """Return the model's text, with one variable `p1`, `p2`, ... for each process."""
    censuses = "".join(_census(name, processes) for name in CENSUSES)
    others = "".join(
        f"module process{i} = process1 [p1=p{i}, p{i}=p1] endmodule\n"
        for i in range(2, processes + 1)
    )
    return HEADER.format(processes=processes) + censuses + FIRST_PROCESS + others


def main() -> None:
    """Print the model for the number of processes on the command line."""
    parser = argparse.ArgumentParser(prog="pnueli-zuck", description=__doc__)
    parser.add_argument("processes", type=int, help="how many processes compete")
    processes = parser.parse_args().processes
    if processes < 1:
        parser.error("there must be at least one process")
    sys.stdout.write(model(processes))
