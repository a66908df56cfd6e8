"""An outline as plain text."""

from idol.algebra.expression import SUM, Expression, Operation, call, format_for_people
from idol.algebra.functions import CONDITIONS
from lumpkit.display.outline import HOLDS, Outline, OutlineLine

_WIDEST_PADDING = 40  # one long line must not push every remark to the right


def outline_text(outline: Outline) -> str:
    lines = [outline.heading]
    for section in outline.sections:
        texts = [f"{line.name}{line.relation} {right_side(line)}".strip() for line in section.lines]
        width = min(max(map(len, texts), default=0), _WIDEST_PADDING)
        lines += ["", section.title]
        lines += (
            f"  {text:<{width}}  # {line.remark}" if line.remark else f"  {text}"
            for text, line in zip(texts, section.lines, strict=True)
        )
        lines += [f"  ... and {section.left_out:,} more"] * bool(section.left_out)
    return "\n".join(line.replace("\n", " ") for line in lines)


def right_side(line: OutlineLine) -> str:
    joint = ", " if line.joint == "," else f" {line.joint} "
    if line.joint == SUM and line.parts[1:]:
        text = format_for_people(call(SUM, line.parts))
    else:
        text = joint.join(map(expression_text, line.parts))
    return text + f"{joint}... ({line.left_out:,} more)" * bool(line.left_out)


def holding_text(line: OutlineLine) -> str:
    """What a reduced variable holds, as in "a + b", "a = b" or "the mean of a, b"."""
    return f"{line.relation} {right_side(line)}".removeprefix(HOLDS).strip()


def expression_text(expression: Expression) -> str:
    text = format_for_people(expression)
    is_condition = isinstance(expression, Operation) and expression.operator in CONDITIONS
    return text[1:-1] if is_condition and text.startswith("(") else text
