package dgrw.patches;

import dgrw.Strategy;
import prism.PrismException;
import prism.PrismFileLog;
import prism.PrismSettings;

/** PRISM's older export of a strategy, -exportadv, which happens during the check. */
final class Adversary {
  private Adversary() {}

  static boolean isExported(PrismSettings settings) {
    return !settings.getString(PrismSettings.PRISM_EXPORT_ADV).equals("None");
  }

  static void export(Engine<?> engine, Strategy strategy) throws PrismException {
    PrismSettings settings = engine.settings;
    String file = settings.getString(PrismSettings.PRISM_EXPORT_ADV_FILENAME);
    boolean asMdp = settings.getString(PrismSettings.PRISM_EXPORT_ADV).equals("MDP");
    int digits = settings.getInteger(PrismSettings.PRISM_EXPORT_MODEL_PRECISION);
    var induced = new InducedModel(strategy, engine.names()).build(asMdp, false);
    try (PrismFileLog out = PrismFileLog.create(file)) {
      induced.exportToPrismExplicitTra(out, digits);
    }
    engine.log.println("\nAdversary written to file \"" + file + "\".");
    engine.log.printWarning(
        "dgrw: the adversary has memory, so its states are not numbered as the model's; "
            + Advice.STRATEGY
            + " lists them");
  }
}
