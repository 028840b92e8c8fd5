package dgrw;

/** The probability of a formula in each requested state, with proven bounds. */
public final class Probabilities extends Estimates {
  Probabilities(Estimates estimates) {
    super(estimates);
  }
}
