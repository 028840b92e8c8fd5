"""Spot as the judge of which paths a model has, and of the lassos that are given for them."""

from functools import cache

import spot

from support.objectives.models import state_of


@cache
def _words_of(formula):
    return spot.translate(formula, "Buchi", "low")


def _cube(mdp, state):
    return [("" if state in states else "!", name) for name, states in mdp.labels.items()]


def satisfying_states(mdp, formula, is_fair=False):
    """The states from which some path satisfies the formula; one fair to each module, if asked."""
    number = {state: index for index, state in enumerate(mdp.choices)}
    modules = range(len(mdp.modules))
    pairs = " & ".join(f"(Fin({2 * m}) | Inf({2 * m + 1}))" for m in modules)
    names = " ".join(f'"{name}"' for name in mdp.labels)
    lines = [f"HOA: v1 States: {len(number)} Start: 0 AP: {len(mdp.labels)} {names}"]
    lines.append(f"Acceptance: {2 * len(modules)} {pairs if is_fair else 't'} --BODY--")
    for state, choices in mdp.choices.items():
        label = "&".join(f"{sign}{index}" for index, (sign, _) in enumerate(_cube(mdp, state)))
        lines.append(f"State: {number[state]}")
        for choice in choices:
            marks = [2 * m for m in mdp.enabled(state)] + [2 * m + 1 for m in choice.modules]
            sets = " ".join(map(str, marks))
            lines += [f"[{label}] {number[to]} {{{sets}}}" for to in choice.branches]
    automaton, found = spot.automaton("\n".join([*lines, "--END--\n"])), set()
    for state, index in number.items():
        automaton.set_init_state(index)
        if not spot.product(automaton, _words_of(formula)).is_empty():
            found.add(state)
    return found


def is_fair_to_modules(mdp, steps):
    """Whether a run is fair that takes just these pairs of a state and a choice for ever."""
    moved = frozenset().union(*(choice.modules for _, choice in steps))
    return all(mdp.enabled(state) <= moved for state, _ in steps)


def assert_is_witness(mdp, lasso, formula, is_fair=False, is_chain=False):
    """The lasso is a path from the start whose word satisfies the formula.

    Without a cycle, it must do so whatever follows.
    """
    steps, loop = lasso["prefix"] + lasso["cycle"], len(lasso["prefix"])
    states = [state_of(step["valuation"]) for step in steps]
    assert states[0] == mdp.start, lasso
    targets = states[1:] + states[loop : loop + 1]
    if is_chain:
        assert all(to in mdp.successors(s) for s, to in zip(states, targets, strict=False)), lasso
    else:
        moves = list(zip(states, steps, targets, strict=False))
        taken = [(state, mdp.named(state, step["action"])) for state, step, _ in moves]
        assert all(to in c.branches for (_, c), to in zip(taken, targets, strict=True)), lasso
        assert not is_fair or is_fair_to_modules(mdp, taken[loop:]), lasso
    letters = ["&".join(sign + name for sign, name in _cube(mdp, state)) for state in states]
    words = ";".join([*letters[:loop], f"cycle{{{';'.join(letters[loop:]) or 1}}}"])
    assert not spot.parse_word(words).as_automaton().intersects(_words_of(f"!({formula})")), lasso
