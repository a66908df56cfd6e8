"""Generated models for the benchmarks."""

import random
from pathlib import Path

TERM_STYLES = {
    "plain": "{number}*{x}*{y}",
    "parameters": "k{parameter}*{x}*{y}",
    "brackets": "({number})*({x}**2*{y})",
}


def write_dense(path: Path, style: str, equations: int = 200, size: int = 4_000_000) -> None:
    """Quadratic ODEs of about that many bytes, in which x_i and x_(i+1) are equivalent for each even i."""
    draw = random.Random(0)
    lines = []
    pairs = equations // 2
    length = len(TERM_STYLES[style].format(number=12, parameter=12, x="x123", y="x12")) + 2
    for pair in range(pairs):
        terms = [
            (draw.randint(1, 99), draw.randrange(pairs), draw.randrange(pairs))
            for _ in range(size // equations // length)
        ]
        for member in range(2):
            texts = (
                TERM_STYLES[style].format(
                    number=value,
                    parameter=value,
                    x=f"x{2 * i + draw.randrange(2)}",
                    y=f"x{2 * j + draw.randrange(2)}",
                )
                for value, i, j in terms
            )
            lines.append(f"d(x{2 * pair + member}) = {' + '.join(texts)}")
    sections = {
        "parameters": [f"k{value} = {value}/7" for value in range(100)],
        "init": [f"x{variable} = 1" for variable in range(equations)],
        "ODE": lines,
    }
    body = "".join(f"begin {kind}\n" + "\n".join(each) + f"\nend {kind}\n" for kind, each in sections.items())
    path.write_text(f"begin model dense\n{body}end model\n")


def write_ring(path: Path, size: int) -> None:
    """Quadratic ODEs in which every second variable is equivalent."""
    starts = "".join(f"x{i} = 1\n" for i in range(size))
    lines = "".join(
        f"d(x{i}) = {1 + i % 2}*x{(i + 1) % size} - x{i}*x{(i - 1) % size}\n" for i in range(size)
    )
    path.write_text(f"begin model ring\nbegin init\n{starts}end init\nbegin ODE\n{lines}end ODE\nend model\n")
