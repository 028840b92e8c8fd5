"""Small JANI models: short ways to write them, and random ones."""

import json


def op(operator, left, right):
    return {"op": operator, "left": left, "right": right}


def variable(name, high, initial=0):
    bounded = {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": high}
    return {"name": name, "type": bounded} | ({} if initial is None else {"initial-value": initial})


def transient(name, kind="real", initial=0):
    return {"name": name, "type": kind, "transient": True, "initial-value": initial}


def assign(ref, value, index=0):
    return {"ref": ref, "value": value, "index": index}


def to(*assignments, p=1, location="l"):
    return {"location": location, "probability": {"exp": p}, "assignments": list(assignments)}


def edge(guard, *destinations, location="l", **more):
    return {"location": location, "guard": {"exp": guard}, "destinations": destinations} | more


def automaton(name, *edges, locations=({"name": "l"},), **more):
    fields = {"name": name, "locations": locations, "initial-locations": ["l"], "edges": edges}
    return fields | more


def model(variables, *automata, kind="mdp", syncs=(), properties=None, **more):
    actions = sorted({it["action"] for own in automata for it in own["edges"] if "action" in it})
    whole = {"op": "filter", "fun": "values", "states": {"op": "initial"}}
    return {
        "jani-version": 1,
        "name": "test",
        "type": kind,
        "actions": [{"name": name} for name in actions],
        "variables": variables,
        "automata": automata,
        "system": {
            "elements": [{"automaton": it["name"]} for it in automata],
            "syncs": [{"synchronise": it, "result": max(filter(None, it))} for it in syncs],
        },
        "properties": [
            {"name": name, "expression": whole | {"values": values}}
            for name, values in (properties or {}).items()
        ],
    } | more


def save(folder, document, encoding="utf-8"):
    path = folder / "model.jani"
    path.write_text(json.dumps(document, indent=1, ensure_ascii=False), encoding=encoding)
    return path


def random_network(rng, kind):
    """Two automata with locations. In a joint step, the second may read what the first has set."""

    def number():
        return rng.choice([rng.randrange(3), "x", "y", op("%", op("+", rng.choice("xy"), 1), 3)])

    def random_edge(own, index):
        weights = rng.choice([[1], [0.5, 0.5], [0.25, 0.75]])
        action = rng.choice([None, "a", "b"])
        # Storm multiplies the reward of a synchronised edge by its rate.
        may_earn = kind != "ctmc" or not action
        earns = [assign(f"r{own}", rng.choice([1, 2, "x"]))] * (may_earn and rng.random() < 0.6)
        destinations = [
            to(assign(own, number(), index * bool(action)), *earns, p=p, location=rng.choice("lm"))
            for p in weights
        ]
        more = {"action": action} if action else {}
        if kind == "ctmc":
            more["rate"] = {"exp": rng.choice([1, 2, 0.5])}
        guard = rng.choice([True, op(rng.choice("≤≠"), rng.choice("xy"), rng.randrange(3))])
        return edge(guard, *destinations, location=rng.choice("lm"), **more)

    def member(own, index):
        paid = {"name": "m", "transient-values": [{"ref": f"r{own}", "value": op("+", own, 1)}]}
        edges = [random_edge(own, index) for _ in range(6)]
        return automaton(own.upper(), *edges, locations=[{"name": "l"}, paid])

    def until(left, right):
        return {"op": "U", "left": left, "right": right}

    goal, when = op("=", rng.choice("xy"), rng.randint(1, 2)), "time" if kind == "ctmc" else "exit"
    properties = {
        "most": {"op": "Pmax", "exp": until(op("≠", "y", 1), op("=", "x", 2))},
        "least": {"op": "Pmin", "exp": until(op("≤", "x", "y"), goal)},
        "steps": {"op": "Emin", "exp": "rx", "accumulate": ["steps"], "reach": goal},
        "after": {"op": "Emin", "exp": op("+", "x", "y"), "accumulate": ["steps"], "reach": goal},
        "both": {"op": "Emin", "exp": "ry", "accumulate": ["steps", when], "reach": goal},
    }
    if kind == "ctmc":
        del properties["after"]
    variables = [variable("x", 2), variable("y", 2), transient("rx"), transient("ry")]
    members = member("x", 0), member("y", rng.randrange(2))
    syncs = [["a", "a"], ["b", "a"], [None, "b"]]
    features = ["derived-operators", "state-exit-rewards"]
    document = model(variables, *members, kind=kind, syncs=syncs, properties=properties)
    return document | {"features": features, "actions": [{"name": "a"}, {"name": "b"}]}
