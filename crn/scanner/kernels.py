"""Compiled readers for the plain lines of the init, ODE and reactions sections.

Each takes a range of whole lines and fills one row per line that is not blank: the line's number in the
range, whether it is plain, and the fields of its section. A line that is not plain adds nothing to the
other arrays. Texts are stored as spans of the data.

A helper returns the position after what it read, or FAILED. Sides and monomials are written end to end
in ``names`` and ``counts``; a helper that adds to those takes the number of entries in use as ``size``,
and also returns the new one. All stay in this file, since numba's cache watches no other.
"""

from idol.arrays.integers import Ints
from idol.arrays.spans import LENGTH_BITS, MAX_LENGTH
from idol.support.jit import Kernel, helper
from idol.support.limits import MAX_DEGREE, MAX_STOICHIOMETRY

# The columns of a row: two for every line, and then those of a reaction, a declaration or an equation.
ROW_WIDTH = 6
LINE, IS_PLAIN = range(2)
REACTANT_COUNT, PRODUCT_COUNT, RATE, LABEL = range(2, 6)
DECLARED_NAME, VALUE, ORIGINAL_NAME = range(2, 5)  # the value is with its "="
VARIABLE, TERM_COUNT = range(2, 4)

# The columns of a term of an equation.
TERM_WIDTH = 3
COEFFICIENT, IS_NEGATIVE, FACTOR_COUNT = range(TERM_WIDTH)

FAILED = -1

_NEWLINE, _SPACE, _TAB, _HASH, _SLASH, _STAR, _PLUS, _MINUS, _GREATER, _COMMA = b"\n \t#/*+->,"
_EQUALS, _CARET, _DOT, _PRIME, _QUOTE, _UNDERSCORE, _ZERO, _NINE = b"=^.'\"_09"
_OPEN, _CLOSE, _OPEN_LABEL, _CLOSE_LABEL, _A, _D, _E, _Z = b"()[]adez"
_LOWER_CASE = 32  # the bit that makes a letter small


@helper
def _span(start: int, stop: int) -> int:
    return (start << LENGTH_BITS) | (stop - start)


@helper
def _is_digit(byte: int) -> bool:
    return _ZERO <= byte <= _NINE


@helper
def _is_letter(byte: int) -> bool:
    return _A <= (byte | _LOWER_CASE) <= _Z or byte == _UNDERSCORE


@helper
def _is_sign(byte: int) -> bool:
    return byte in (_PLUS, _MINUS)


@helper
def _is_exponent_mark(byte: int) -> bool:
    return (byte | _LOWER_CASE) == _E


@helper
def _skip_blanks(data: bytes, at: int) -> int:
    while data[at] == _SPACE or data[at] == _TAB:
        at += 1
    return at


@helper
def _ends_line(data: bytes, at: int) -> bool:
    """Whether the line ends here, or a comment starts."""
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
    if 0 < at - start <= MAX_LENGTH:
        return at
    return FAILED


@helper
def _count(data: bytes, at: int, most: int) -> tuple[int, int]:
    """A whole number from 1 to ``most``. Also returns its value."""
    count = 0
    while _is_digit(data[at]) and count <= most:
        count = 10 * count + data[at] - _ZERO
        at += 1
    if 1 <= count <= most:
        return at, count
    return FAILED, count


@helper
def _until(data: bytes, start: int, closer: int) -> int:
    """To the closing byte of a label or a string, which must be on this line."""
    at = start
    while data[at] != closer and data[at] != _NEWLINE:
        at += 1
    if data[at] == closer and at - start <= MAX_LENGTH:
        return at
    return FAILED


@helper
def _side(data: bytes, at: int, size: int, names: Ints, counts: Ints) -> tuple[int, int]:
    """``2*a + b``."""
    while True:
        at = _skip_blanks(data, at)
        count = 1
        if _is_digit(data[at]):
            at, count = _count(data, at, MAX_STOICHIOMETRY)
            if at == FAILED or data[at] != _STAR:
                return FAILED, size
            at += 1
        name_end = _name(data, at)
        if name_end == FAILED:
            return FAILED, size
        names[size] = _span(at, name_end)
        counts[size] = count
        size += 1
        at = _skip_blanks(data, name_end)
        if data[at] != _PLUS:
            return at, size
        at += 1


@helper
def _reaction(data: bytes, at: int, size: int, row: Ints, names: Ints, counts: Ints) -> tuple[int, int]:
    """``a + b -> c , rate [label]``. The rate is any text, which is parsed later."""
    at, size_with_reactants = _side(data, at, size, names, counts)
    if at == FAILED or data[at] != _MINUS or data[at + 1] != _GREATER:
        return FAILED, size
    at, size_with_products = _side(data, at + 2, size_with_reactants, names, counts)
    if at == FAILED or data[at] != _COMMA:
        return FAILED, size
    at += 1
    rate_start = at
    while not _ends_line(data, at) and data[at] != _OPEN_LABEL:
        at += 1
    if at - rate_start > MAX_LENGTH:
        return FAILED, size
    row[REACTANT_COUNT] = size_with_reactants - size
    row[PRODUCT_COUNT] = size_with_products - size_with_reactants
    row[RATE] = _span(rate_start, at)
    row[LABEL] = 0
    if data[at] == _OPEN_LABEL:
        label_end = _until(data, at + 1, _CLOSE_LABEL)
        if label_end == FAILED:
            return FAILED, size
        row[LABEL] = _span(at + 1, label_end)
        at = _skip_blanks(data, label_end + 1)
    if _ends_line(data, at):
        return at, size_with_products
    return FAILED, size


@Kernel
def scan_reactions(
    data: bytes, at: int, stop: int, rows: Ints, names: Ints, counts: Ints
) -> tuple[int, int, int]:
    """Returns how many lines, rows and species it read."""
    line = row_count = size = 0
    while at < stop:
        first = _skip_blanks(data, at)
        if not _ends_line(data, first):
            row = rows[row_count]
            row_count += 1
            end, size = _reaction(data, first, size, row, names, counts)
            row[LINE] = line
            row[IS_PLAIN] = end != FAILED
            at = max(at, end)  # a line that was read need not be passed again
        at = _next_line(data, at)
        line += 1
    return line, row_count, size


@helper
def _opening_quote(data: bytes, at: int) -> int:
    """The position of the quote if an original name starts here with ``( "``, else FAILED."""
    if data[at] != _OPEN:
        return FAILED
    at = _skip_blanks(data, at + 1)
    if data[at] == _QUOTE:
        return at
    return FAILED


@helper
def _declaration(data: bytes, start: int, row: Ints) -> int:
    """``a = value ( "original name" )``, where only the name is needed. The value is parsed later."""
    name_end = _name(data, start)
    if name_end == FAILED:
        return FAILED
    at = _skip_blanks(data, name_end)
    value_start = at
    if data[at] == _EQUALS:
        while not _ends_line(data, at) and _opening_quote(data, at) == FAILED:
            at += 1
    if at - value_start > MAX_LENGTH:
        return FAILED
    row[DECLARED_NAME] = _span(start, name_end)
    row[VALUE] = _span(value_start, at)
    row[ORIGINAL_NAME] = 0
    opening = _opening_quote(data, at)
    if opening != FAILED:
        closing = _until(data, opening + 1, _QUOTE)
        if closing == FAILED:
            return FAILED
        bracket = _skip_blanks(data, closing + 1)
        if data[bracket] != _CLOSE:
            return FAILED
        row[ORIGINAL_NAME] = _span(opening + 1, closing)
        at = _skip_blanks(data, bracket + 1)
    if _ends_line(data, at):
        return at
    return FAILED


@Kernel
def scan_declarations(data: bytes, at: int, stop: int, rows: Ints) -> tuple[int, int]:
    """Returns how many lines and rows it read."""
    line = row_count = 0
    while at < stop:
        first = _skip_blanks(data, at)
        if not _ends_line(data, first):
            row = rows[row_count]
            row_count += 1
            row[LINE] = line
            row[IS_PLAIN] = _declaration(data, first, row) != FAILED
        at = _next_line(data, at)
        line += 1
    return line, row_count


@helper
def _head(data: bytes, at: int, row: Ints) -> int:
    """``d(x) =`` or ``x' =``."""
    name_start = at
    closer = _PRIME
    if data[at] == _D and data[at + 1] == _OPEN:
        name_start = at + 2
        closer = _CLOSE
    name_end = _name(data, name_start)
    if name_end == FAILED or data[name_end] != closer:
        return FAILED
    row[VARIABLE] = _span(name_start, name_end)
    at = _skip_blanks(data, name_end + 1)
    if data[at] == _EQUALS:
        return _skip_blanks(data, at + 1)
    return FAILED


@helper
def _coefficient(data: bytes, start: int) -> int:
    """Whatever could be a number or a ratio of two, or nothing. ``parse_number`` judges it later."""
    at = start
    while (
        _is_digit(data[at])
        or data[at] == _DOT
        or (at > start and _is_exponent_mark(data[at]))
        or (at > start and data[at] == _SLASH and _is_digit(data[at + 1]))
        or (at > start and _is_exponent_mark(data[at - 1]) and _is_sign(data[at]))
    ):
        at += 1
    if at - start <= MAX_LENGTH:
        return at
    return FAILED


@helper
def _is_power(data: bytes, at: int) -> bool:
    return bool(data[at] == _CARET or (data[at] == _STAR and data[at + 1] == _STAR))


@helper
def _factors(data: bytes, at: int, size: int, names: Ints, counts: Ints) -> tuple[int, int]:
    """``a^2*b`` or ``a**2*b``."""
    while True:
        end = _name(data, at)
        if end == FAILED:
            return FAILED, size
        names[size] = _span(at, end)
        counts[size] = 1
        if _is_power(data, end):
            operator_length = 2 if data[end] == _STAR else 1
            end, exponent = _count(data, end + operator_length, MAX_DEGREE)
            if end == FAILED:
                return FAILED, size
            counts[size] = exponent
        size += 1
        at = _skip_blanks(data, end)
        if data[at] != _STAR:
            return at, size
        at = _skip_blanks(data, at + 1)


@helper
def _sum(
    data: bytes, at: int, term_count: int, size: int, terms: Ints, names: Ints, counts: Ints
) -> tuple[int, int, int]:
    """``-2*a*b + c - 1``. Returns the position, and the new numbers of terms and of entries."""
    first_term = term_count
    while term_count == first_term or _is_sign(data[at]):
        is_negative = data[at] == _MINUS
        start = at
        if _is_sign(data[at]):
            start = _skip_blanks(data, at + 1)
        coefficient_end = _coefficient(data, start)
        if coefficient_end == FAILED:
            return FAILED, term_count, size
        at = _skip_blanks(data, coefficient_end)
        new_size = size
        if coefficient_end == start:
            at, new_size = _factors(data, start, size, names, counts)
            has_leading_minus = term_count == first_term and is_negative
            if at != FAILED and has_leading_minus and _is_power(data, _name(data, start)):
                at = FAILED  # the grammar warns of a leading -x^2
        elif data[at] == _STAR:
            at, new_size = _factors(data, _skip_blanks(data, at + 1), size, names, counts)
        if at == FAILED:
            return FAILED, term_count, size
        terms[term_count, COEFFICIENT] = _span(start, coefficient_end)
        terms[term_count, IS_NEGATIVE] = is_negative
        terms[term_count, FACTOR_COUNT] = new_size - size
        term_count += 1
        size = new_size
    return at, term_count, size


@Kernel
def scan_equations(
    data: bytes, at: int, stop: int, is_bare: bool, rows: Ints, terms: Ints, names: Ints, counts: Ints
) -> tuple[int, int, int, int]:
    """Returns how many lines, rows, terms and factors it read."""
    line = row_count = term_count = size = 0
    while at < stop:
        first = _skip_blanks(data, at)
        if not _ends_line(data, first):
            row = rows[row_count]
            row_count += 1
            row[LINE] = line
            row[IS_PLAIN] = False
            end = _head(data, first, row)
            if end != FAILED:
                end, new_term_count, new_size = _sum(data, end, term_count, size, terms, names, counts)
                if end != FAILED and is_bare and data[end] == _COMMA:
                    end = _skip_blanks(data, end + 1)
                if end != FAILED and _ends_line(data, end):
                    row[IS_PLAIN] = True
                    row[TERM_COUNT] = new_term_count - term_count
                    term_count = new_term_count
                    size = new_size
                    at = end
        at = _next_line(data, at)
        line += 1
    return line, row_count, term_count, size
