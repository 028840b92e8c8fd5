"""Each phase of `dgrw check` on one thread, in plain passes over the model's transitions."""

from statistics import median

from tooling.bench.frame import Settings, Table, cargo_build, short
from tooling.bench.process import measure
from tooling.bench.queries import compared

PHASES = ("build", "product", "mec", "solve")


def run(settings: Settings) -> Table:
    table, timer = Table(), cargo_build("--example", "plain-pass") / "examples" / "plain-pass"
    passes: dict[str, list[float]] = {phase: [] for phase in PHASES}
    for query in compared(settings):
        plain = measure([timer, query.model, query.constants], settings).json()
        answer = query.ask_dgrw(settings, threads=1).json()
        for phase in PHASES:
            passes[phase].append(answer["seconds"][phase] / plain["seconds"])
        table.rows.append(
            {
                "query": query.name,
                "transitions": plain["transitions"],
                "one pass, ms": 1000 * plain["seconds"],
                "product / model": answer["product_states"] / answer["model_states"],
                **{phase: passes[phase][-1] for phase in PHASES},
            }
        )
    if table.rows:
        medians = ", ".join(f"{phase} {short(median(passes[phase]))}" for phase in PHASES)
        table.notes.append(f"Median passes: {medians}.")
    return table
