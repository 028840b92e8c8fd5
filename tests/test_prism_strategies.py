"""The strategies that dgrw-prism exports: their formats, and that they achieve what is printed."""

import math
import random
import re
from collections import Counter

import pytest

from support import FULL, command
from support.checking import write
from support.prism import ALL_STEPS, check, execute
from support.prism_strategies import Chain, Family
from support.random_mdps import random_formula
from tooling import prism_log, storm

pytestmark = pytest.mark.usefixtures("prism")

# To serve both sides, a strategy has to remember which one is due.
FERRY = """mdp module m at : [0..4];
  [board] at=0 -> 0.75 : (at'=1) + 0.25 : (at'=4);
  [rest]  at=1 | at=4 -> true;
  [north] at=1 -> (at'=2);
  [south] at=1 -> (at'=3);
  [home]  at=2 | at=3 -> (at'=1);
endmodule
"""
SERVE = "Pmax=? [ (G F at=2) & (G F at=3) ]"


def ask(folder, properties, *flags, model=FERRY):
    return check(command("dgrw-prism"), write(folder, model), properties, *flags, cwd=folder)


def exported(answer):
    """The lines of a strategy that went to the log."""
    return re.search(r"Exporting strategy .* below:\n(.*?)\n\n", answer.log, re.DOTALL)[1].split(
        "\n"
    )


def tour(steps):
    """The actions that are taken for ever from node 0, along the likelier outcomes."""
    likeliest = {node: (to, name) for node, to, _, name in sorted(steps, key=lambda it: it[2])}
    node, actions = "0", []
    for _ in range(3 * len(likeliest)):
        node, name = likeliest[node]
        actions.append(name)
    return set(actions[len(likeliest) :])


@pytest.mark.parametrize(
    "flags",
    [
        ["-explicit", "-exportstrat", "s.tra:mode=restrict,reach=true"],
        ["-mtbdd", "-exportstrat", "s.tra", "-exportvector", "v.txt"],
        ["-sparse", "-exportadv", "s.tra", "-dddebug"],
        ["-hybrid", "-exportstrat", "s.tra"],
        ["-hybrid", "-exportadvmdp", "s.tra"],
    ][: None if FULL else 3],
    ids=" ".join,
)
def test_the_induced_model_tours_both_sides(tmp_path, flags):
    (answer,) = ask(tmp_path, [SERVE], *flags)
    assert answer.value == 0.75 and answer.native_steps[-5:] == [*ALL_STEPS, "strategy"]
    ours = [it for it in answer.warnings if "dgrw" in it or "reference" in it]
    assert ["not numbered as the model's" in it for it in ours] == [True] * ("adv" in flags[1])
    header, *lines = map(str.split, (tmp_path / "s.tra").read_text().splitlines())
    is_mdp = any("restrict" in flag or "advmdp" in flag for flag in flags)
    assert len(header) == 2 + is_mdp and int(header[-1]) == len(lines)
    assert tour([(it[0], *it[-3:]) for it in lines]) == {"north", "south", "home"}


def test_the_lists_and_the_drawing_describe_the_induced_model(tmp_path):
    def export(options):
        return exported(*ask(tmp_path, [SERVE], "-exportstrat", f"stdout:{options}"))

    drawing = "\n".join(export("type=dot"))
    states = dict(re.findall(r'(?m)^(\d+) \[label="\d+\\n\((\d),\1\)"\]', drawing))
    steps = re.findall(r'(?m)^(\d+) -> (\d+) +\[label="([\d.]+):(\w+)"\]', drawing)
    assert tour(steps) == {"north", "south", "home"}
    actions = {node: name for node, _, _, name in steps}
    assert export("type=actions") == [f"({at}),{n}={actions[n]}" for n, at in states.items()]
    index = {"north": 1, "south": 2}
    expected = [f"{at},{node}={index.get(actions[node], 0)}" for node, at in states.items()]
    assert export("type=indices") == expected


def test_the_strategy_is_that_of_the_outermost_operator_from_the_states_asked_for(tmp_path):
    properties = [
        f"filter(max, 1 - {SERVE}, at=2 | at=3)",
        "Pmin=? [ X X P<1 [ G F at=2 ] ]",
        "Pmax=? [ F (at=3 & P<1 [ G F at=4 ]) ]",
        f"Pmax=? [ F (at=3 & filter(max, {SERVE}) > 0.5) ]",
        "E [ G P>0 [ F at=3 ] ]",
    ]
    filtered, nested, plain, inner, path = ask(tmp_path, properties, "-exportstrat", "stdout")
    assert exported(filtered)[:2] == ["(2),0=home", "(3),1=home"]
    assert exported(nested)[0] == "(0),0=board" and nested.native_steps.count("strategy") == 1
    assert "(1)=south" in exported(plain) and "strategy" not in plain.native_steps
    assert "strategy" not in inner.native_steps and "Exporting strategy" not in path.log


def test_a_strategy_that_is_left_to_prism_comes_with_a_warning(tmp_path):
    flags = ["-exportstrat", "s.tra", "-exportprodstates", "p.sta"]
    ltl, plain = ask(tmp_path, [SERVE, "Pmax=? [ F at=2 ]"], *flags)
    assert any("left to PRISM (the product is exported)" in it for it in ltl.warnings)
    assert not any("dgrw" in it for it in plain.warnings)


def random_queries(rng, is_fair):
    """Each property, Storm's query for its value on a chain, and those for its bounds."""
    for optimum in ("max", "min"):
        a, b, c, d = (f"({random_formula(rng, rng.randrange(2))})" for _ in range(4))
        tours = [f"(G F {a}) & (G F {b}) & (F G {c})", f"((F G {a}) | (G F {d})) & (G F !{c})"]
        for formula in [*tours, random_formula(rng, 3), random_formula(rng, 4)]:
            yield f"P{optimum}=? [ {formula} ]", f"P=? [ {formula} ]", []
        bounded = 'G ("a" => (F<=2 "b"))', 'G (!"a" | "b" | (X "b") | (X (X "b")))'
        yield f"P{optimum}=? [ {bounded[0]} ]", f"P=? [ {bounded[1]} ]", []
        if is_fair:
            yield f'P{optimum}=? [ "a" U "b" ]', 'P=? [ "a" U "b" ]', []
        else:
            yield f'R{optimum}=? [ F ("a" & (F "b")) ]', 'R=? [ F "done" ]', []
        first, second, third = (f"[ {random_formula(rng, 2)} ]" for _ in range(3))
        bounds = [(f"P=? {second}", 0.3, 1), (f"P=? {third}", 0, 0.8)]
        query = f"multi(P{optimum}=? {first}, P>=0.3 {second}, P<=0.8 {third})"
        yield query, f"P=? {first}", bounds
        yield f"multi(R{optimum}=? [ C<=4 ], P>=0.3 {second})", "R=? [ C<=4 ]", bounds[:1]


def confirm(path, answer, query, bounds):
    """Whether Storm could check the chain in `path`. If so, it has the printed value."""
    if answer.value == math.inf:
        assert storm.exact_value(path, 'P=? [ F "done" ]') < 1, answer.log
        return True
    found = [storm.exact_value(path, text) for text in [query, *(text for text, _, _ in bounds)]]
    if None in found:
        return False
    value, *others = map(float, found)
    assert value == pytest.approx(answer.value, rel=2e-6, abs=1e-12), answer.log
    for other, (_, least, most) in zip(others, bounds, strict=True):
        assert least - 1e-6 <= other <= most + 1e-6, answer.log
    return True


@pytest.mark.parametrize("seed", range(6 if FULL else 1))
@pytest.mark.parametrize("flags", [[], ["-fair"]], ids=["any", "fair"])
def test_storm_confirms_random_strategies(tmp_path, flags, seed):
    rng = random.Random(f"{flags}{seed}")
    family, queries = Family(rng, 16 if FULL else 3), list(random_queries(rng, bool(flags)))
    done = execute(
        *[command("dgrw-prism"), write(tmp_path, family.text())],
        write(tmp_path, "".join(f"{text};\n" for text, _, _ in queries), "all.props"),
        *["-const", f"k=0:{len(family.models) - 1}", "-exportstrat", "stdout:type=induced", *flags],
        "-pathviaautomata",  # A random formula may have a single operator.
    )
    answers, counts = prism_log.answers(done.stdout), Counter()
    assert len(answers) == len(queries) * len(family.models), done.stdout[-3000:]
    for number, answer in enumerate(answers):
        k, (_, query, bounds) = number // len(queries), queries[number % len(queries)]
        if math.isnan(answer.value):
            assert "Exporting strategy" not in answer.log
            continue
        chain = Chain(answer.log)
        chain.assert_plays(family.models[k])
        if flags:
            chain.assert_fair(family.models[k])
        path = write(tmp_path, chain.text(family.labels[k]), "chain.pm")
        counts["confirmed"] += confirm(path, answer, query, bounds)
        counts["fractional"] += answer.value % 1 > 0
    print(dict(counts))
    assert counts["confirmed"] >= 0.7 * len(answers) and counts["fractional"] > 0
