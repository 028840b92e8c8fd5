"""The agent in Java programs that embed PRISM."""

import json
import re
from pathlib import Path

import pytest

from support import ROOT, command
from support.prism import execute

# Checks one formula with an explicit checker that has no settings, at two precisions.
BARE_CHECKER = """
import explicit.*;
import prism.*;

public class Embedded {
  public static void main(String[] args) throws Exception {
    Prism prism = new Prism(new PrismDevNullLog());
    prism.initialise();
    prism.setEngine(Prism.EXPLICIT);
    var file = prism.parseModelString(
        "dtmc module m s : [0..2]; [] s=0 -> 0.4 : (s'=1) + 0.6 : (s'=2); endmodule");
    prism.loadPRISMModel(file);
    prism.buildModel();
    var properties = prism.parsePropertiesString(
        "P=? [ F G s=1 ]; P=? [ X X X X X X X X X X X X s=1 ]");
    DTMCModelChecker checker = new DTMCModelChecker(null);
    checker.setLog(new PrismDevNullLog());
    checker.setModelCheckingInfo(file, properties, null);
    for (int i = 0; i < 2; i++) {
      Result result = checker.check(prism.getBuiltModelExplicit(), properties.getProperty(0));
      System.out.println(result.getResult() + " " + result.getAccuracy());
      checker.setTermCritParam(1e-11);
    }
    System.setProperty("dgrw.max-states", "5");
    try {
      prism.modelCheck(properties, properties.getPropertyObject(1));
    } catch (PrismException e) {
      System.out.println(e.getMessage());
    }
  }
}
"""

# Follows a randomised strategy in PRISM's simulator, and counts where its paths end.
SIMULATION = """
import prism.*;

public class Embedded {
  public static void main(String[] args) throws Exception {
    Prism prism = new Prism(new PrismDevNullLog());
    prism.initialise();
    prism.setGenStrat(true);
    prism.loadPRISMModel(prism.parseModelString(
        "mdp module m s : [0..4]; [] s=0 -> (s'=1); [] s=1 -> true; [] s=1 -> true;"
        + " [] s=1 -> (s'=2); [] s=1 -> (s'=3); [] s=1 -> (s'=4); [] s>1 -> true; endmodule"));
    Result result = prism.modelCheck("multi(Pmax=? [ F G s=4 ], P>=0.25 [ G F s=3 ])");
    System.out.println(result.getResult() + " " + result.getStrategy().isRandomised());
    prism.loadModelIntoSimulator();
    prism.loadStrategyIntoSimulator();
    var simulator = prism.getSimulator();
    simulator.setStrategyEnforced(true);
    int[] ends = new int[5];
    for (int i = 0; i < 4000; i++) {
      simulator.createNewPath();
      simulator.initialisePath(null);
      simulator.automaticTransitions(3, false);
      ends[(Integer) simulator.getCurrentState().varValues[0]]++;
    }
    System.out.println(java.util.Arrays.toString(ends));
    simulator.backtrackTo(1);
    for (int i = 0; i < 5; i++) {
      System.out.print(simulator.isTransitionEnabledByStrategy(i) + " ");
    }
    simulator.manualTransition(2);
    System.out.println(simulator.getStrategyDecisionString(0));
  }
}
"""


def manual(language):
    """The fenced block in `language` of the manual's section on embedding."""
    page = (ROOT / "docs" / "java-api.md").read_text(encoding="utf-8")
    section = page.split("## In a program that embeds PRISM")[1]
    return re.findall(rf"```{language}\n(.*?)```", section, re.DOTALL)[0]


@pytest.fixture
def launch(prism, tmp_path):
    """Runs a program by the manual's command, and gives its output."""

    def run(source):
        (tmp_path / "Embedded.java").write_text(source)
        prefix = Path(command("dgrw-prism")).parents[1]
        done = execute(
            "sh", "-c", manual("sh"), cwd=tmp_path, PRISM_DIR=prism.parents[1], PREFIX=prefix
        )
        assert done.returncode == 0, done.stdout
        return done.stdout

    return run


def test_the_example_in_the_manual(launch, tmp_path):
    assert launch(manual("java")).endswith(manual("text"))
    assert "dgrw: ran natively" in (tmp_path / "prism.log").read_text()


def test_a_checkers_own_precision_counts_and_no_message_names_a_flag(launch):
    *_, default, finer, message = launch(BARE_CHECKER).splitlines()
    assert (default, finer) == ("0.4 +/- 1.0E-8 relative", "0.4 +/- 1.0E-11 relative")
    assert "the system property dgrw.max-states" in message and "--" not in message


def test_the_simulator_draws_as_the_strategy_does(launch):
    *_, result, ends, marks = launch(SIMULATION).splitlines()
    assert result == "0.75 true"
    # The standard deviation is 27.
    *others, low, high = json.loads(ends)
    assert others == [0, 0, 0] and abs(low - 1000) < 200 and low + high == 4000
    *enabled, after_leaving = marks.split()
    assert enabled[:3] == ["false"] * 3 and "true" in enabled and after_leaving == "?"
