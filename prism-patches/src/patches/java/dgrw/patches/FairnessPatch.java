package dgrw.patches;

import dgrw.agent.Patch;
import explicit.ProbModelChecker;
import prism.PrismSettings;

/**
 * Lets the explicit engine make its checker under fairness, which it would refuse. {@link Scope}
 * then sees to it that no operator ignores fairness.
 */
public final class FairnessPatch {
  private FairnessPatch() {}

  @Patch.InConstructorOf(ProbModelChecker.class)
  public static boolean getBoolean(PrismSettings settings, String key) {
    return !key.equals(PrismSettings.PRISM_FAIRNESS) && settings.getBoolean(key);
  }
}
