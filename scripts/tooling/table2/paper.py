"""The formulas, arenas and published figures of Table 2."""

METHODS = ("L", "R", "GR")
SIZES = (3, 6, 9)

# Written so that both Spot's syntax and PRISM's read them. In each, a, b and c first occur in this
# order, which is how PRISM numbers the atoms of its automaton.
FORMULAS = {
    1: '((G F "a") & (G F "b") & (G F "c")) | ((G F !"a") & (G F !"b") & (G F !"c"))',
    2: '((G F "a") | (F G "b")) & ((G F "c") | (G F !"a")) & ((G F "c") | (G F !"b"))',
}

INDEX = {1: 9, 2: 6}

Triple = tuple[float | None, float | None, float | None]

# By formula and vertices: the product's size over the arena's, and the seconds, for each method.
FIGURES: dict[tuple[int, int], tuple[Triple, Triple]] = {
    (1, 3): ((22, 7.3, 4), (63.2, 1.6, 1.1)),
    (1, 6): ((21.3, 7.3, 3.7), (878.6, 14.1, 7.3)),
    (1, 9): ((20.6, 7, 3.6), (None, 54.8, 31.3)),
    (2, 3): ((21, 10, 4), (None, 117.5, 12)),
    (2, 6): ((16.2, 9.2, 3.7), (None, None, 196.7)),
    (2, 9): ((17.6, 9.2, 3.6), (None, None, 1017.8)),
}


def own_vertices(size: int) -> list[int]:
    """The vertices of the paper's Player 0, who wants the formula."""
    return list(range(0, size, 3))


def arena(size: int) -> str:
    """The arena in HOA: a chain of blocks, each with one vertex of hers and two of the opponent."""
    owners = " ".join(str(int(vertex in own_vertices(size))) for vertex in range(size))
    lines = [
        f'HOA: v1\nStates: {size}\nStart: 0\nAP: 3 "a" "b" "c"',
        "Alias: @a 0 & !1 & !2\nAlias: @b !0 & 1 & !2\nAlias: @c !0 & !1 & 2",
        f"Acceptance: 0 t\nspot-state-player: {owners}\n--BODY--",
    ]
    for hers in own_vertices(size):
        upper, lower, onward = hers + 1, hers + 2, min(hers + 3, size - 3)
        lines += [
            f"State: {hers}\n[!@a & !@b] {hers}\n[@a] {upper}\n[@b] {lower}",
            f"State: {upper}\n[@b] {upper}\n[!@b] {onward}",
            f"State: {lower}\n[@c] {lower}\n[!@c] {onward}",
        ]
    return "\n".join([*lines, "--END--\n"])
