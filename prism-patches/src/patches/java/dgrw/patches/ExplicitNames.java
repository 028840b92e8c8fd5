package dgrw.patches;

import explicit.DTMC;
import explicit.Model;
import explicit.NondetModel;
import parser.State;

/** The names in a model of the explicit engine. */
final class ExplicitNames implements Names {
  private final Model<?> model;

  ExplicitNames(Model<?> model) {
    this.model = model;
  }

  @Override
  public State state(int state) {
    // A program may build a model without variables.
    return model.getStatesList() == null
        ? new State(1).setValue(0, state)
        : model.getStatesList().get(state);
  }

  @Override
  public Object action(int state, int choice) {
    return ((NondetModel<?>) model).getAction(state, choice);
  }

  @Override
  public Object chainAction(int state, int target) {
    var transitions = ((DTMC<?>) model).getTransitionsAndActionsIterator(state);
    while (transitions.hasNext()) {
      var transition = transitions.next();
      if (transition.getKey() == target) {
        return transition.getValue().second;
      }
    }
    return null;
  }
}
