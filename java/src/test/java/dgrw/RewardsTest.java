package dgrw;

import static dgrw.Models.gamble;
import static dgrw.Models.set;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RewardsTest {
  private static final Map<String, BitSet> LABELS = Map.of("won", set(1), "lost", set(2));
  private static final String OVER = "F (won | lost)";

  private final Dgrw dgrw = new Dgrw();

  @Test
  void statesAndTransitionsBothEarn() throws DgrwException {
    Model model = gamble(0.25).withRewards(new double[] {2, 100, 0}, new double[] {0, 4, 8, 0, 0});
    assertEncloses(9, dgrw.minimumReward(model, OVER, LABELS, set(0)));
    assertEncloses(
        34, dgrw.minimumReward(model, "F ((won | lost) & X (won | lost))", LABELS, set(0)));
    assertEquals(0, dgrw.minimumReward(model, OVER, LABELS, set(1)).upper(1));
  }

  @Test
  void stepBoundsEndARewardOnceTheyAreMet() throws DgrwException {
    // Each step costs 1, and leaves state 0 for good with probability 1/2.
    Model coin = Model.dtmc(new int[] {0, 2, 3}, new int[] {0, 1, 1}, new double[] {0.5, 0.5, 1});
    Model timed = coin.withRewards(new double[] {1, 1}, null);
    Map<String, BitSet> labels = Map.of("gone", set(1), "any", set(0, 1));
    Map<String, Double> expected =
        Map.of(
            "G[0:1000] any",
            1000.0,
            "F[3:] gone",
            3.25,
            "F[0:2] gone | X X X any",
            1.75,
            "gone R[1:3] any",
            1.75,
            "any U[2:5] any",
            2.0,
            "gone M any",
            2.0);
    for (Map.Entry<String, Double> row : expected.entrySet()) {
      assertEncloses(row.getValue(), dgrw.maximumReward(timed, row.getKey(), labels, set(0)));
    }
  }

  @Test
  void nestedEquivalencesPassALimitInsteadOfHanging() {
    String formula = "won";
    for (int depth = 0; depth < 60; depth++) {
      formula = "X (lost <-> " + formula + ")";
    }
    String deep = formula;
    DgrwException refusal =
        assertThrows(
            DgrwException.class, () -> dgrw.minimumReward(gamble(0.5), deep, LABELS, set(0)));
    assertEquals(DgrwException.Kind.LIMIT, refusal.kind());
  }

  @Test
  void aGoalThatMayBeMissedCostsInfinitelyMuch() throws DgrwException {
    Model free = gamble(0.25);
    assertEquals(0, dgrw.minimumReward(free, OVER, LABELS, set(0)).upper(0));
    assertEquals(Double.POSITIVE_INFINITY, dgrw.maximumReward(free, OVER, LABELS, set(0)).lower(0));
    assertEquals(
        Double.POSITIVE_INFINITY, dgrw.minimumReward(free, "F won", LABELS, set(0)).value(0));
  }

  @Test
  void aStateOfAContinuousTimeChainEarnsForItsTime() throws DgrwException {
    Model model =
        Model.ctmc(new int[] {0, 2, 3, 4}, new int[] {1, 2, 1, 2}, new double[] {1, 3, 1, 1});
    Model paid = model.withRewards(new double[] {2, 0, 0}, new double[] {4, 8, 0, 0});
    assertEncloses(7.5, dgrw.maximumReward(paid, OVER, LABELS, set(0)));
  }

  @Test
  void aThresholdGetsBoundsOnOneSideOfIt() throws DgrwException {
    Model model = gamble(0.25).withRewards(new double[] {2, 0, 0}, null);
    assertTrue(
        dgrw.withRewardThreshold(1.99).minimumReward(model, OVER, LABELS, set(0)).lower(0) > 1.99);
    double value = dgrw.withRewardThreshold(0).minimumReward(model, OVER, LABELS, set(0)).value(0);
    assertTrue(value > 0 && Double.isFinite(value));
    assertThrows(IllegalArgumentException.class, () -> dgrw.withRewardThreshold(-1));
    assertThrows(IllegalArgumentException.class, () -> dgrw.withRewardThreshold(Double.NaN));
  }

  @Test
  void badInputIsNamed() {
    Model model = gamble(0.25);
    assertRefused(model.withRewards(new double[2], null), OVER, "3 states but 2 state rewards");
    assertRefused(model.withRewards(null, new double[4]), OVER, "5 transitions but 4");
    assertRefused(
        model.withRewards(new double[] {0, -1, 0}, null), OVER, "state 1 has the reward -1");
    assertRefused(
        model.withRewards(null, new double[] {0, 0, Double.NaN, 0, 0}), OVER, "transition 2");
    assertRefused(gamble(2).withRewards(new double[] {1, 1, 1}, null), OVER, "probabilit");
    assertRefused(model, "G F won", "co-safe");
  }

  private static void assertEncloses(double expected, Estimates estimates) {
    assertTrue(estimates.lower(0) <= expected && expected <= estimates.upper(0));
    assertEquals(expected, estimates.value(0), 1e-6 * expected);
  }

  private void assertRefused(Model model, String formula, String message) {
    DgrwException refusal =
        assertThrows(DgrwException.class, () -> dgrw.minimumReward(model, formula, LABELS, set(0)));
    assertEquals(DgrwException.Kind.INPUT, refusal.kind());
    assertTrue(refusal.getMessage().contains(message), refusal.getMessage());
  }
}
