"""Compiled readers for the plain lines of the init, ODE and reactions sections.

Each takes a range of whole lines and fills one row per line that is not blank: the line's number in the
range, and whether it is plain. A line that is not plain adds nothing to the other arrays.
A helper returns the position after what it read, or FAILED.
"""

from idol.arrays.integers import Ints
from idol.arrays.spans import LENGTH_BITS, MAX_LENGTH
from idol.support.jit import Kernel, helper
from idol.support.limits import MAX_DEGREE, MAX_STOICHIOMETRY

LINE, IS_PLAIN, FIELD_0, FIELD_1, FIELD_2, FIELD_3 = range(6)
ROW_WIDTH = 6
FAILED = -1

_NEWLINE, _SPACE, _TAB, _HASH, _SLASH, _STAR, _PLUS, _MINUS, _GREATER, _COMMA = b"\n \t#/*+->,"
_EQUALS, _CARET, _DOT, _PRIME, _QUOTE, _UNDERSCORE, _ZERO, _NINE = b"=^.'\"_09"
_OPEN, _CLOSE, _OPEN_LABEL, _CLOSE_LABEL, _A, _D, _E, _Z = b"()[]adez"
_LOWER_CASE = 32


@helper
def _span(start: int, stop: int) -> int:
    return start << LENGTH_BITS | stop - start


@helper
def _is_digit(byte: int) -> bool:
    return _ZERO <= byte <= _NINE


@helper
def _is_letter(byte: int) -> bool:
    return _A <= byte | _LOWER_CASE <= _Z or byte == _UNDERSCORE


@helper
def _skip_blanks(data: bytes, at: int) -> int:
    while data[at] == _SPACE or data[at] == _TAB:
        at += 1
    return at


@helper
def _ends_line(data: bytes, at: int) -> bool:
    return bool(data[at] == _NEWLINE or data[at] == _HASH or (data[at] == _SLASH and data[at + 1] == _SLASH))


@helper
def _next_line(data: bytes, at: int) -> int:
    while data[at] != _NEWLINE:
        at += 1
    return at + 1


@helper
def _name(data: bytes, start: int) -> int:
    at = start
    while _is_letter(data[at]) or (at > start and _is_digit(data[at])):
        at += 1
    return at if 0 < at - start <= MAX_LENGTH else FAILED


@helper
def _count(data: bytes, at: int, most: int) -> tuple[int, int]:
    count = 0
    while _is_digit(data[at]) and count <= most:
        count = 10 * count + data[at] - _ZERO
        at += 1
    return (at if 1 <= count <= most else FAILED), count


@helper
def _until(data: bytes, start: int, closer: int) -> int:
    """To the closing byte of a label or a string, which must be on this line."""
    at = start
    while data[at] != closer and data[at] != _NEWLINE:
        at += 1
    return at if data[at] == closer and at - start <= MAX_LENGTH else FAILED


@helper
def _side(data: bytes, at: int, size: int, names: Ints, counts: Ints) -> tuple[int, int]:
    while True:
        at, count = _skip_blanks(data, at), 1
        if _is_digit(data[at]):
            at, count = _count(data, at, MAX_STOICHIOMETRY)
            if at == FAILED or data[at] != _STAR:
                return FAILED, size
            at += 1
        end = _name(data, at)
        if end == FAILED:
            return FAILED, size
        names[size], counts[size] = _span(at, end), count
        size += 1
        at = _skip_blanks(data, end)
        if data[at] != _PLUS:
            return at, size
        at += 1


@helper
def _reaction(data: bytes, at: int, size: int, row: Ints, names: Ints, counts: Ints) -> tuple[int, int]:
    at, middle = _side(data, at, size, names, counts)
    if at == FAILED or data[at] != _MINUS or data[at + 1] != _GREATER:
        return FAILED, size
    at, end = _side(data, at + 2, middle, names, counts)
    if at == FAILED or data[at] != _COMMA:
        return FAILED, size
    rate = at = at + 1
    while not _ends_line(data, at) and data[at] != _OPEN_LABEL:
        at += 1
    if at - rate > MAX_LENGTH:
        return FAILED, size
    row[FIELD_0], row[FIELD_1], row[FIELD_2], row[FIELD_3] = middle - size, end - middle, _span(rate, at), 0
    if data[at] == _OPEN_LABEL:
        close = _until(data, at + 1, _CLOSE_LABEL)
        if close == FAILED:
            return FAILED, size
        row[FIELD_3] = _span(at + 1, close)
        at = _skip_blanks(data, close + 1)
    return (at, end) if _ends_line(data, at) else (FAILED, size)


@Kernel
def scan_reactions(
    data: bytes, at: int, stop: int, rows: Ints, names: Ints, counts: Ints
) -> tuple[int, int, int]:
    """Fields: the lengths of the two sides, the rate, the label. Returns the lines, rows and species read."""
    line = used = size = 0
    while at < stop:
        first = _skip_blanks(data, at)
        if not _ends_line(data, first):
            row = rows[used]
            end, size = _reaction(data, first, size, row, names, counts)
            row[LINE], row[IS_PLAIN] = line, end != FAILED
            used += 1
            at = max(at, end)
        at = _next_line(data, at)
        line += 1
    return line, used, size


@helper
def _original_name(data: bytes, at: int) -> int:
    """The position of the opening quote if ``( "`` starts here, else FAILED."""
    if data[at] != _OPEN:
        return FAILED
    at = _skip_blanks(data, at + 1)
    return at if data[at] == _QUOTE else FAILED


@helper
def _declaration(data: bytes, start: int, row: Ints) -> int:
    end = _name(data, start)
    if end == FAILED:
        return FAILED
    value = at = _skip_blanks(data, end)
    if data[at] == _EQUALS:
        while not _ends_line(data, at) and _original_name(data, at) == FAILED:
            at += 1
    if at - value > MAX_LENGTH:
        return FAILED
    row[FIELD_0], row[FIELD_1], row[FIELD_2] = _span(start, end), _span(value, at), 0
    quote = _original_name(data, at)
    if quote != FAILED:
        close = _until(data, quote + 1, _QUOTE)
        if close == FAILED or data[_skip_blanks(data, close + 1)] != _CLOSE:
            return FAILED
        row[FIELD_2] = _span(quote + 1, close)
        at = _skip_blanks(data, _skip_blanks(data, close + 1) + 1)
    return at if _ends_line(data, at) else FAILED


@Kernel
def scan_declarations(data: bytes, at: int, stop: int, rows: Ints) -> tuple[int, int]:
    """Fields: the name, the value with its ``=``, the original name. Returns the lines and rows read."""
    line = used = 0
    while at < stop:
        first = _skip_blanks(data, at)
        if not _ends_line(data, first):
            row = rows[used]
            row[LINE], row[IS_PLAIN] = line, _declaration(data, first, row) != FAILED
            used += 1
        at = _next_line(data, at)
        line += 1
    return line, used


@helper
def _head(data: bytes, at: int, row: Ints) -> int:
    """``d(x) =`` or ``x' =``."""
    is_primed = data[at] != _D or data[at + 1] != _OPEN
    start = at if is_primed else at + 2
    end = _name(data, start)
    if end == FAILED or data[end] != (_PRIME if is_primed else _CLOSE):
        return FAILED
    row[FIELD_0] = _span(start, end)
    at = _skip_blanks(data, end + 1)
    return _skip_blanks(data, at + 1) if data[at] == _EQUALS else FAILED


@helper
def _coefficient(data: bytes, start: int) -> int:
    """Whatever could be a number or a ratio of two; ``parse_number`` judges it later."""
    at = start
    while (
        _is_digit(data[at])
        or data[at] == _DOT
        or (at > start and data[at] | _LOWER_CASE == _E)
        or (at > start and data[at] == _SLASH and _is_digit(data[at + 1]))
        or (at > start and data[at - 1] | _LOWER_CASE == _E and (data[at] == _PLUS or data[at] == _MINUS))
    ):
        at += 1
    return at if at - start <= MAX_LENGTH else FAILED


@helper
def _is_power(data: bytes, at: int) -> bool:
    return bool(data[at] == _CARET or (data[at] == _STAR and data[at + 1] == _STAR))


@helper
def _factors(data: bytes, at: int, size: int, names: Ints, counts: Ints) -> tuple[int, int]:
    while True:
        end = _name(data, at)
        if end == FAILED:
            return FAILED, size
        names[size], counts[size] = _span(at, end), 1
        if _is_power(data, end):
            end, count = _count(data, end + 1 + (data[end] == _STAR), MAX_DEGREE)
            if end == FAILED:
                return FAILED, size
            counts[size] = count
        size += 1
        at = _skip_blanks(data, end)
        if data[at] != _STAR:
            return at, size
        at = _skip_blanks(data, at + 1)


@helper
def _sum(
    data: bytes, at: int, used: int, size: int, terms: Ints, names: Ints, counts: Ints
) -> tuple[int, int, int]:
    first = used
    while used == first or data[at] == _PLUS or data[at] == _MINUS:
        is_negative = data[at] == _MINUS
        start = _skip_blanks(data, at + 1) if is_negative or data[at] == _PLUS else at
        number = _coefficient(data, start)
        if number == FAILED:
            return FAILED, used, size
        at, end = _skip_blanks(data, number), size
        if number == start:
            at, end = _factors(data, start, size, names, counts)
            # The grammar warns of a leading -x^2.
            if at != FAILED and used == first and is_negative and _is_power(data, _name(data, start)):
                at = FAILED
        elif data[at] == _STAR:
            at, end = _factors(data, _skip_blanks(data, at + 1), size, names, counts)
        if at == FAILED:
            return FAILED, used, size
        terms[used, 0], terms[used, 1], terms[used, 2] = _span(start, number), is_negative, end - size
        used, size = used + 1, end
    return at, used, size


@Kernel
def scan_equations(
    data: bytes, at: int, stop: int, is_bare: bool, rows: Ints, terms: Ints, names: Ints, counts: Ints
) -> tuple[int, int, int, int]:
    """Fields: the variable, the number of terms. A term is its coefficient, its sign and its length.

    Returns the lines, rows, terms and factors read.
    """
    line = used = term_count = size = 0
    while at < stop:
        first = _skip_blanks(data, at)
        if not _ends_line(data, first):
            row = rows[used]
            row[LINE], row[IS_PLAIN] = line, False
            used += 1
            end = _head(data, first, row)
            if end != FAILED:
                end, more_terms, more_factors = _sum(data, end, term_count, size, terms, names, counts)
                if end != FAILED and is_bare and data[end] == _COMMA:
                    end = _skip_blanks(data, end + 1)
                if end != FAILED and _ends_line(data, end):
                    row[IS_PLAIN], row[FIELD_1] = True, more_terms - term_count
                    term_count, size, at = more_terms, more_factors, end
        at = _next_line(data, at)
        line += 1
    return line, used, term_count, size
