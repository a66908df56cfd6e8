"""An outline as plain text."""

from idol.algebra.expression import SUM, Expression, Operation, call, format_for_people
from idol.algebra.functions import CONDITIONS
from lumpkit.display.outline import HOLDS, Outline, OutlineLine, OutlineSection

_WIDEST_PADDING = 40  # one long line must not push every remark to the right


def outline_text(outline: Outline) -> str:
    lines = [outline.heading]
    for section in outline.sections:
        lines += ["", section.title, *_section_lines(section)]
    return "\n".join(line.replace("\n", " ") for line in lines)


def _section_lines(section: OutlineSection) -> list[str]:
    """The lines below a title, with their remarks in a column."""
    texts = [f"{line.name}{line.relation} {right_side(line)}".strip() for line in section.lines]
    longest = max(map(len, texts), default=0)
    width = min(longest, _WIDEST_PADDING)
    lines = []
    for text, line in zip(texts, section.lines, strict=True):
        if line.remark:
            lines.append(f"  {text:<{width}}  # {line.remark}")
        else:
            lines.append(f"  {text}")
    if section.left_out:
        lines.append(f"  ... and {section.left_out:,} more")
    return lines


def right_side(line: OutlineLine) -> str:
    """What follows the line's relation, without its remark."""
    if line.joint == ",":
        joint = ", "
    else:
        joint = f" {line.joint} "
    if line.joint == SUM and len(line.parts) > 1:  # as one sum, so that a negative term is subtracted
        text = format_for_people(call(SUM, line.parts))
    else:
        text = joint.join(map(expression_text, line.parts))
    if line.left_out:
        text += f"{joint}... ({line.left_out:,} more)"
    return text


def holding_text(line: OutlineLine) -> str:
    """What a reduced variable holds, as in "a + b", "a = b" or "the mean of a, b"."""
    return f"{line.relation} {right_side(line)}".removeprefix(HOLDS).strip()


def expression_text(expression: Expression) -> str:
    """An expression that stands alone, where a condition needs no brackets around it."""
    text = format_for_people(expression)
    is_condition = isinstance(expression, Operation) and expression.operator in CONDITIONS
    if is_condition and text.startswith("("):
        return text[1:-1]
    return text
