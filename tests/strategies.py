"""Random networks and model texts."""

from hypothesis import strategies as st

from tests.support import edge_text, network, reactions_file

WEIGHTS = st.sampled_from(["1", "1", "1", "2", "0.1", "0.2", "0.3", "1/3", "2.5e-9"])
NUMBERS = st.sampled_from(
    ["1", "1", "1", "2", "3", "0.5", "0.1", "1/3", "1.0E-4", "0", "12345678901234567890"]
)
NAMES = ["a", "b", "c", "x1", "dx", "e2", "a_long_species_name", "a_long_species_nam3"]
BLANKS = st.sampled_from(["", " ", " ", "  ", "\t"])
LINE_ENDS = st.sampled_from(
    ["\n"] * 8 + [" \n", "\n\n", " // a -> b , 1\n", " # end\n", " /* x\ny */\n", " "]
)


@st.composite
def edge_rows(draw, weights=WEIGHTS):
    """Rows ``(layer, source, target, weight)`` in which nodes 1..n and layers 1..k all occur."""
    nodes = st.integers(1, draw(st.integers(1, 9)))
    rows = draw(st.lists(st.tuples(st.integers(1, 3), nodes, nodes, weights), min_size=1, max_size=14))
    node_of = {old: new for new, old in enumerate(sorted({end for row in rows for end in row[1:3]}), 1)}
    layer_of = {old: new for new, old in enumerate(sorted({row[0] for row in rows}), 1)}
    return [(layer_of[layer], node_of[i], node_of[j], weight) for layer, i, j, weight in rows]


@st.composite
def shuffled_rows(draw):
    """Rows; the same with other numbers for the nodes and the layers; and those numbers."""
    rows = draw(edge_rows())
    rows += [(1, i, j, 1) for _, i, j, _ in rows[::2]]
    counts = max(max(row[1:3]) for row in rows), max(row[0] for row in rows)
    nodes, layers = (dict(enumerate(draw(st.permutations(range(1, count + 1))), 1)) for count in counts)
    return rows, [(layers[layer], nodes[i], nodes[j], weight) for layer, i, j, weight in rows], nodes, layers


def summed_network(rows):
    return network(edge_text(rows), symmetrize="sum")


def _constants():
    return NUMBERS | st.sampled_from(["k", "2*k", "k/3", "(k + j)", "k^2", "j*k"])


@st.composite
def _sum(draw, names):
    factor = st.sampled_from(names).flatmap(lambda name: st.sampled_from([name] * 4 + [f"{name}^2"]))
    if draw(st.integers(0, 4)) == 0:
        factor |= _constants() | st.sampled_from(names).map(lambda name: f"({name} - 1)")
    text = ""
    for _ in range(draw(st.integers(1, 4))):
        factors = draw(st.lists(NUMBERS, max_size=1)) + draw(st.lists(factor, max_size=3))
        sign = draw(st.sampled_from("++-" if text else ["", "", "-"]))
        text += draw(BLANKS) + sign + draw(BLANKS) + f"{draw(BLANKS)}*".join(factors or ["1"])
    return text


@st.composite
def _reaction(draw, names):
    species = st.tuples(st.sampled_from(["", "", "", "2*", "3 * "]), st.sampled_from(names)).map("".join)
    side = st.lists(species, min_size=1, max_size=3).map(f"{draw(BLANKS)}+{draw(BLANKS)}".join)
    rate = draw(_constants() | NUMBERS.map("-{}".format) | _sum(names).map("arbitrary {}".format))
    label = draw(st.sampled_from(["", "", "", " [r1]", " [bind]"]))
    return f"{draw(side)}{draw(BLANKS)}->{draw(BLANKS)}{draw(side)}{draw(BLANKS)},{draw(BLANKS)}{rate}{label}"


@st.composite
def model_texts(draw, kinds=("ODE", "reactions", "bare")):
    """Polynomial models, laid out in the many ways that people do."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=6, unique=True))
    kind = draw(st.sampled_from(kinds))

    def section(title, lines, mark=""):
        ends = st.just("\n") if mark else LINE_ENDS
        body = "".join(mark + draw(BLANKS) + line + draw(ends) for line in lines)
        return f"{mark}begin {title}\n{body}\n{mark}end {title}\n"

    if kind == "bare":
        ends = LINE_ENDS | st.sampled_from([", ", ",\n"])
        equations = "".join(f"{name}' = {draw(_sum(names))}{draw(ends)}" for name in names)
        return equations + "\n" + section("parameters", ["k = 0.7", "j = 2*k"], "//@ ")
    starts = st.sampled_from(["", " = 1", "=1", " = 1.0", " = k", ' = 1 ( "long name" )'])
    text = section("parameters", ["k = 0.7", "j = 2*k"]) + section(
        "init", [name + draw(starts) for name in names]
    )
    if draw(st.booleans()):
        text += section("partition", ["{" + ",".join(names[: draw(st.integers(1, len(names)))]) + "}"])
    if kind == "ODE":
        text += section("ODE", [f"d({name}) = {draw(_sum(names))}" for name in names])
    else:
        text += section("reactions", draw(st.lists(_reaction(names), max_size=8)))
    if draw(st.booleans()):
        text += section("views", [f"total = {' + '.join(names)}"])
    return f"begin model m\n{text}end model\n"


def expression_texts(names=("a", "b", "k"), functions=("min", "max", "abs", "exp")):
    def larger(parts):
        pairs = st.tuples(parts, st.sampled_from([" + ", "-", "*", " / ", "*-"]), parts).map("".join)
        calls = st.tuples(st.sampled_from(functions), parts, parts).map(
            lambda call: (
                f"{call[0]}({call[1]}, {call[2]})" if call[0] in ("min", "max") else f"{call[0]}({call[1]})"
            )
        )
        powers = st.tuples(parts, st.sampled_from(["^2", "**2", "^-1"])).map(
            lambda pair: "({}){}".format(*pair)
        )
        return pairs | pairs.map("({})".format) | powers | (calls if functions else pairs)

    return st.recursive(st.sampled_from([*names, *names, "2", "0.5", "3e-1"]), larger, max_leaves=6)


@st.composite
def mass_action_texts(draw):
    """Small networks with few rates, so that species are often equivalent."""
    side = st.lists(st.sampled_from("abce"), min_size=1, max_size=2).map(" + ".join)
    reactions = draw(st.lists(st.tuples(side, side, st.sampled_from(["1", "1", "2", "k"])), max_size=4))
    lines = ["{} -> {} , {}".format(*reaction) for reaction in reactions]
    swap = str.maketrans(*draw(st.sampled_from([("", ""), ("ab", "ba"), ("abce", "baec"), ("a", "b")])))
    lines += [line.translate(swap) for line in lines]
    return reactions_file("\n".join(lines), init="a=1 b=1 c=2 e=2", parameters="k = 0.5")


@st.composite
def planted_texts(draw):
    """A model whose variables come in classes that form a BDE, and the classes.

    Each member of a class has the class's terms, with each factor drawn from the factor's class and each
    coefficient split in two, so that no symmetry gives the classes away.
    """
    sizes = draw(st.lists(st.integers(1, 4), min_size=1, max_size=5))
    classes = [[f"v{number}_{member}" for member in range(size)] for number, size in enumerate(sizes)]
    term = st.tuples(st.integers(-3, 3), st.lists(st.sampled_from(classes), max_size=3))
    lines = []
    for members in classes:
        terms = draw(st.lists(term, min_size=1, max_size=3))
        for member in members:
            parts = []
            for value, factors in terms:
                tenths = draw(st.integers(0, 10))
                for share in (tenths, 10 - tenths):
                    drawn = [draw(st.sampled_from(factor)) for factor in factors]
                    parts.append("*".join([f"{value * share}e-1", *drawn]))
            lines.append(f"{member}' = {' + '.join(parts)}")
    return "\n".join(draw(st.permutations(lines))), classes
