package dgrw.patches;

import parser.State;

/** What the user knows the numbered states and choices by. */
interface Names {
  /** The values of the variables. */
  State state(int state);

  /** The action of a choice of an MDP, counted within its state; null if it has none. */
  Object action(int state, int choice);

  /** The action of a transition of a Markov chain; null if it has none. */
  Object chainAction(int state, int target);
}
