package dgrw;

import static dgrw.Models.set;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Strategies, fairness, paths and several objectives. */
class ObjectivesTest {
  private final Dgrw dgrw = new Dgrw();
  private final Model gamble = Models.gamble(0.25);
  private final Model paid = gamble.withRewards(null, new double[] {0, 8, 8, 0, 0});
  private final Map<String, BitSet> labels = Map.of("idle", set(0), "won", set(1));
  private final Objective winning = Objective.probability("F G won", labels);

  @Test
  void aStrategyStartsInEachRequestedState() throws Exception {
    assertTrue(dgrw.maximum(gamble, "F G won", labels, set(0)).strategy().isEmpty());
    Strategy strategy =
        dgrw.withStrategy().maximum(gamble, "F G won", labels, set(0, 2)).strategy().orElseThrow();
    assertEquals(1, strategy.initialNode(2));
    assertEquals(-1, strategy.initialNode(1));
    assertFalse(strategy.isRandomised());
    Strategy.Branch only = strategy.branches(0).get(0);
    assertEquals(1, only.choice());
    assertEquals(1, only.probability());
    assertEquals(2, only.outcomeCount());
    assertEquals(2, strategy.state(only.next(1)));
    assertEquals(0.75, only.weight(1));
    assertThrows(IndexOutOfBoundsException.class, () -> only.next(2));
  }

  @Test
  void aFairStrategyCannotIdle() throws Exception {
    Dgrw fair = dgrw.withFairness();
    assertEquals(0, dgrw.minimum(gamble, "F G won", labels, set(0)).value(0));
    assertEquals(0.25, fair.minimum(gamble, "F G won", labels, set(0)).value(0), 1e-6);
    assertEquals(8, fair.maximumReward(paid, "F !idle", labels, set(0)).value(0), 1e-5);
    assertInput(() -> fair.exists(gamble, "G idle", labels, set(0)));
    assertInput(() -> fair.acceptingEndComponents(gamble, List.of()));
  }

  @Test
  void aLassoShowsTheVerdict() throws Exception {
    Verdicts some = dgrw.withLasso().exists(gamble, "F G won", labels, set(0, 1, 2));
    assertEquals(set(0, 1), some.satisfying());
    Lasso witness = some.lasso().orElseThrow();
    assertEquals(List.of(2, 1), List.of(witness.length(), witness.cycleStart()));
    assertEquals(List.of(0, 1, 1), List.of(witness.state(0), witness.choice(0), witness.state(1)));
    Verdicts all = dgrw.withLasso().forAll(gamble, "F G won", labels, set(1));
    assertEquals(set(1), all.satisfying());
    assertTrue(all.lasso().isEmpty());
  }

  @Test
  void aBudgetIsSpentByAToss() throws Exception {
    List<Objective> objectives = List.of(winning, Objective.reward(paid).atMost(2));
    Tradeoff best = dgrw.withStrategy().multi(gamble, objectives, 0);
    Bounds optimum = best.optimum().orElseThrow();
    assertTrue(best.isDecided() && optimum.lower() <= 0.0625 && 0.0625 <= optimum.upper());
    double gambling =
        best.strategy().orElseThrow().branches(0).stream()
            .filter(branch -> branch.choice() == 1)
            .mapToDouble(Strategy.Branch::probability)
            .sum();
    assertEquals(0.25, gambling, 1e-6);
  }

  @Test
  void theOpenObjectivesDecideTheKindOfAnswer() throws Exception {
    Tradeoff curve = dgrw.multi(gamble, List.of(winning, Objective.reward(paid).minimised()), 0);
    assertTrue(curve.optimum().isEmpty() && curve.error() <= 1e-6);
    assertEquals(2, curve.points().size());
    assertEquals(0, curve.points().get(0).get(1).value(), 1e-5);
    assertEquals(0.25, curve.points().get(1).get(0).value(), 1e-6);
    assertTrue(dgrw.multi(gamble, List.of(winning.atLeast(0.2)), 0).isAchievable());
    assertFalse(dgrw.multi(gamble, List.of(winning.atLeast(0.3)), 0).isAchievable());
  }

  @Test
  void badObjectivesAreErrors() {
    assertInput(() -> dgrw.multi(gamble, List.of(), 0));
    assertInput(() -> dgrw.multi(gamble, List.of(winning), 3));
    assertInput(() -> dgrw.multi(gamble, List.of(winning), -1));
    assertInput(() -> dgrw.multi(gamble, List.of(winning.atLeast(2)), 0));
    assertInput(() -> dgrw.multi(gamble, List.of(Objective.reward(Models.chain(9))), 0));
    assertInput(() -> dgrw.multi(gamble, Arrays.asList(winning, null), 0));
    assertThrows(IllegalArgumentException.class, () -> winning.atMost(Double.NaN));
    assertThrows(IllegalArgumentException.class, () -> Objective.reward(paid, -1));
  }

  private static void assertInput(Executable call) {
    assertEquals(DgrwException.Kind.INPUT, assertThrows(DgrwException.class, call).kind());
  }
}
