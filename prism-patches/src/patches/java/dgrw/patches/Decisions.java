package dgrw.patches;

import java.util.BitSet;
import parser.ast.Expression;
import prism.PrismException;
import prism.PrismLog;

/**
 * The steps from bounds to an exact outcome: comparing, rounding to an integer, and picking the
 * best states. Numbers that their bounds cannot tell apart are taken as equal, with a warning.
 */
final class Decisions {
  private final PrismLog log;
  private final Expression source;
  private boolean warned;

  /** For the decisions of one operator, {@code source}, which warns at most once. */
  Decisions(PrismLog log, Expression source) {
    this.log = log;
    this.source = source;
  }

  /** Those of {@code states} in which {@code relation}, such as "<=", holds. */
  BitSet compare(Numbers left, String relation, Numbers right, BitSet states)
      throws PrismException {
    BitSet holds = new BitSet();
    for (int s = states.nextSetBit(0); s >= 0; s = states.nextSetBit(s + 1)) {
      holds.set(s, holds(left.at(s), relation, right.at(s)));
    }
    return holds;
  }

  private boolean holds(Interval left, String relation, Interval right) {
    if (Double.isNaN(left.value) || Double.isNaN(right.value)) {
      return relation.equals("!=");
    }
    if (left.isBelow(right)) {
      return relation.startsWith("<") || relation.equals("!=");
    }
    if (right.isBelow(left)) {
      return relation.startsWith(">") || relation.equals("!=");
    }
    if (!left.isExact() || !right.isExact()) {
      warn("two numbers");
    }
    return relation.endsWith("=") && !relation.equals("!=");
  }

  /** The greatest integer that is at most {@code number}. */
  double floor(Interval number) {
    double least = Math.floor(number.lower);
    double greatest = Math.ceil(number.upper) - 1;
    if (number.isExact() || least == greatest) {
      return least;
    }
    double jump = Math.min(Math.max(Math.rint(number.value), least + 1), greatest);
    warn("a number and the nearest jump");
    return jump;
  }

  /** Those of {@code states} that no other exceeds. Only a {@code decisive} tie gets a warning. */
  BitSet greatest(Numbers numbers, BitSet states, boolean decisive) throws PrismException {
    int leader = leader(numbers, states);
    Interval best = numbers.at(leader);
    BitSet tied = new BitSet();
    for (int s = states.nextSetBit(0); s >= 0; s = states.nextSetBit(s + 1)) {
      Interval number = numbers.at(s);
      if (!number.isBelow(best) && !Double.isNaN(number.value)) {
        tied.set(s);
        if (decisive && s != leader && !(number.isExact() && best.isExact())) {
          warn("the values of several states");
        }
      }
    }
    return tied;
  }

  /** The state with the greatest lower bound: whatever is below any state is below this one. */
  private static int leader(Numbers numbers, BitSet states) throws PrismException {
    int leader = states.nextSetBit(0);
    Interval best = numbers.at(leader);
    for (int s = leader; s >= 0; s = states.nextSetBit(s + 1)) {
      Interval number = numbers.at(s);
      boolean higher = number.lower > best.lower || number.lower == best.lower && !number.isExact();
      if (higher || Double.isNaN(best.value)) {
        leader = s;
        best = number;
      }
    }
    return leader;
  }

  /** Says that {@code what}, a plural, were taken as equal. */
  void warn(String what) {
    if (!warned) {
      log.printWarning(
          "dgrw: in " + source + ", " + what + " are too close to compare and are taken as equal");
      warned = true;
    }
  }
}
