"""How time and memory grow: each family at one size and at a much larger one."""

from collections.abc import Iterator
from dataclasses import replace

from tooling.bench.frame import Cell, Settings, Table
from tooling.bench.process import Run
from tooling.bench.queries import Query, benchmarks, checking_seconds, corpus_table, table1

# Constants that make a benchmark about ten times as large.
TENFOLD = {"coin4": "K=80", "crowds": "TotalRuns=6,CrowdSize=20", "nand": "N=60,K=2"}

# Commands over x : [0..N] and y : [0..1], which start at 1 and 0; and the smaller N.
FAMILIES = {
    "chain": ("[] 0<x & x<N -> 1-1/N : (x'=x+1) + 1/N : (x'=0);", 10**6),
    "walk": ("[] 0<x & x<N -> 0.5 : (x'=x+1) + 0.5 : (x'=x-1);", 10**6),
    # Each x is an end component, and is seen to be one only after its neighbour.
    "ladder": (
        "[] 0<x & x<N -> (y'=1-y); [] 0<x & x<N & y=0 -> 0.5 : (x'=x+1) + 0.5 : (x'=x-1);",
        10**5,
    ),
}


def run(settings: Settings) -> Table:
    table = Table()
    for small, large in pairs(settings):
        if settings.wants(large.name):
            runs = [query.ask_dgrw(settings, threads=2) for query in (small, large)]
            table.rows.append({"family": large.name, **growth(*runs)})
    return table


def growth(small: Run, large: Run) -> dict[str, Cell]:
    states = [run.json()["model_states"] for run in (small, large)]
    return {
        "states": states[1],
        "s": large.seconds,
        "checking s": checking_seconds(large),
        "MiB": large.peak_mib,
        "× states": states[1] / states[0],
        "× s": large.seconds / small.seconds,
        "× checking s": checking_seconds(large) / checking_seconds(small),
        "× MiB": large.peak_mib / small.peak_mib,
    }


def pairs(settings: Settings) -> Iterator[tuple[Query, Query]]:
    for name, (commands, size) in FAMILIES.items():
        model = settings.output / f"{name}.nm"
        variables = "x : [0..N] init 1; y : [0..1];"
        text = f"mdp const int N; module m {variables} {commands} [] x=0 | x=N -> true; endmodule"
        model.write_text(text, encoding="utf-8")
        query = Query(name, model, f"N={size}", "Pmax=? [ F G x=N ]")
        yield query, replace(query, constants=f"N={10 * size}")
    for five, six in zip(table1(settings, 5), table1(settings, 6), strict=True):
        if five.name.endswith(("f3", "f6", "f9")):
            yield five, six
    for query in benchmarks(settings):
        if query.name in TENFOLD:
            yield query, replace(query, constants=TENFOLD[query.name])
    models = settings.corpus_file("models")
    slow = Query("slow-chain, N=20 to 40", models / "slow_chain.pm", "N=20", "P=? [ F G x=0 ]")
    yield slow, replace(slow, constants="N=40")
    fairness = {
        row["constraints"]: Query("fairness, 4 to 20", models / row["model"], "", row["property"])
        for row in corpus_table(settings, "reference/fairness.tsv")
        if row["model"] == "mutual4.nm"
    }
    yield fairness["4"], fairness["20"]
