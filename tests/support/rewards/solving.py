"""Policy iteration in fractions. An MDP maps each state to its choices, each a reward and a list of
a probability and a target. It shares nothing with the product but the definitions."""

from fractions import Fraction
from math import inf


def explored(starts, choices_of):
    mdp, pending = {}, list(starts)
    while pending:
        if (state := pending.pop()) not in mdp:
            mdp[state] = choices_of(state)
            pending += [to for _, branches in mdp[state] for _, to in branches]
    return mdp


def _attractor(mdp, goal):
    """The states that can reach `goal`, each outside it with a choice that leads closer."""
    found, before = dict.fromkeys(goal), -1
    while len(found) > before:
        before = len(found)
        for state, choices in mdp.items():
            closer = [c for c in choices if any(to in found for _, to in c[1])]
            if closer and state not in found:
                found[state] = closer[0]
    return found


def _staying(mdp, states):
    """The part of the MDP in which a strategy can keep to `states` for ever."""
    part = {s: [c for c in mdp[s] if all(to in states for _, to in c[1])] for s in states}
    kept = {state for state, choices in part.items() if choices}
    return part if len(kept) == len(part) else _staying(part, kept)


def _total_of(policy):
    """The expected total reward in the chain that takes these choices."""
    chain = {state: [choice] for state, choice in policy.items()}
    earning = set(_attractor(chain, [state for state in chain if policy[state][0]]))
    endless = set(_attractor(chain, earning - set(_attractor(chain, set(chain) - earning))))
    rows = {}
    for state in earning - endless:
        rows[state] = {None: Fraction(policy[state][0])}
        for weight, to in policy[state][1]:
            if to in earning:
                rows[state][to] = rows[state].get(to, 0) + weight
    for state, row in rows.items():
        leaving = 1 - row.pop(state, 0)
        row.update({key: value / leaving for key, value in row.items()})
        for other in rows.values():
            if weight := other.pop(state, 0):
                other.update({k: other.get(k, 0) + weight * value for k, value in row.items()})
    return {s: inf if s in endless else rows[s][None] if s in rows else 0 for s in chain}


def value_of(choice, values):
    return choice[0] + sum(weight * values[to] for weight, to in choice[1])


def _improved(mdp, policy, best):
    while True:
        values, changed = _total_of(policy), False
        for state, choices in mdp.items():
            choice = best(choices, key=lambda choice: value_of(choice, values))
            if value_of(choice, values) != values[state]:
                policy[state], changed = choice, True
        if not changed:
            return values


def total(mdp, best):
    """`best` is `min` or `max`."""
    if best is max:
        return _improved(mdp, {state: choices[0] for state, choices in mdp.items()}, max)
    free = {state: [c for c in choices if not c[0]] for state, choices in mdp.items()}
    return until(mdp, set(_staying(free, set(free))), min)


def until(mdp, goal, best):
    """The expected reward before `goal`; a run that misses it counts as infinite."""
    mdp = {s: [(0, [(Fraction(1), s)])] if s in goal else choices for s, choices in mdp.items()}
    if best is max:
        endless = _attractor(mdp, _staying(mdp, set(mdp) - goal))
        return total(mdp, max) | dict.fromkeys(endless, inf)
    part = mdp
    while len(routes := _attractor(part, goal)) < len(part):
        part = _staying(part, set(routes))
    policy = {state: choice or part[state][0] for state, choice in routes.items()}
    return dict.fromkeys(mdp, inf) | _improved(part, policy, min)
