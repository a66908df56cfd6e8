"""Partition refinement by the value of each derivative at a random point of a prime field.

The members of a block have had equal derivatives so far, so only changes are added up. A piece that splits
off waits in a queue. In its turn it is the splitter: its variables take a new value, and each block that
this touches is split by the changes of its members' derivatives.

All its steps are in this file, since numba's cache watches only a kernel's own.
"""

from typing import Any, NamedTuple

from idol.arrays.integers import Ints
from idol.support.jit import Kernel, before_compiling, helper

# The fields of a variable, a block or a use lie side by side, so that one cache miss fetches them all.
BLOCK, PLACE = range(2)
START, STOP, TOUCHED = range(3)
TARGET, KIND, COFACTOR = range(3)
_CHANGE, _SLOT = range(2)  # of a piece

ALONE = -1  # as a variable's block
_NO_VARIABLE = -1
_WHOLE_ROUND_SHARE = 16  # rounds are whole while one variable in so many moves

# The cofactor of a use is the other variable of its term. A term of degree 1 has none. For a square, or a
# term of degree 3 or more, the field holds ``_WHOLE_TERM - term``.
_NO_COFACTOR = -1
_WHOLE_TERM = -2


class Field(NamedTuple):
    prime: int  # odd, below 2**62
    inverse: int  # of the prime modulo 2**64, as a signed word


class ModularTerms(NamedTuple):
    """Term k adds ``residues[kinds[k]]`` times its monomial to the derivative of ``targets[k]``.

    A use is an occurrence of a variable in a term. The kernel lists them by variable.
    """

    targets: Ints
    kinds: Ints
    residues: Ints
    offsets: Ints
    factors: Ints
    exponents: Ints
    use_offsets: Ints  # zeros, two more than there are variables
    uses: Ints  # a linear system has no COFACTOR, and no KIND if it has but one coefficient


class State(NamedTuple):
    """A block is ``order[START:STOP]``, and the derivatives of its last TOUCHED members have changes."""

    variables: Ints
    changes: Ints  # of each variable's derivative
    blocks: Ints
    order: Ints
    point: Ints  # the value of each variable
    draws: Ints  # the random value of each block that there may ever be
    queue: Ints  # the blocks that have yet to be splitters
    touched: Ints  # the blocks that the splitter touches
    members: Ints  # room for a copy of a block
    slots: Ints  # a hash table from changes to pieces; 0 marks a free slot
    pieces: Ints  # the change that each has, and its slot
    piece_bounds: Ints  # where each piece of the block that is being split ends in ``order``


def _multiply(a: int, b: int, prime: int, inverse: int) -> int:
    """Montgomery's product. Its extra factor only turns one random point into another."""
    return int(a) * int(b) * pow(2**64, -1, prime) % prime


@before_compiling
def _compile_multiply() -> None:
    """Give numba a ``_multiply`` in LLVM's instructions, which alone reach the high word of a product."""
    from llvmlite import ir
    from numba import int64
    from numba.extending import intrinsic, overload

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, prime, inverse = arguments
        word = ir.IntType(64)
        wide = ir.IntType(128)

        def high_word(x: Any, y: Any) -> Any:
            product = builder.mul(builder.zext(x, wide), builder.zext(y, wide))
            return builder.trunc(builder.lshr(product, wide(64)), word)

        # This multiple of the prime has the same low word as a * b, so the high words give the difference.
        multiple = builder.mul(builder.mul(a, b), inverse)
        result = builder.sub(high_word(a, b), high_word(multiple, prime))
        is_negative = builder.icmp_signed("<", result, word(0))
        return builder.select(is_negative, builder.add(result, prime), result)

    native = intrinsic(lambda context, a, b, prime, inverse: (int64(int64, int64, int64, int64), generate))
    overload(_multiply)(
        lambda a, b, prime, inverse: lambda a, b, prime, inverse: native(a, b, prime, inverse)
    )


@helper
def _add(a: int, b: int, prime: int) -> int:
    if a + b >= prime:
        return a + b - prime
    return a + b


@helper
def _term_value(
    terms: ModularTerms, point: Ints, field: Field, term: int, variable: int, its_value: int
) -> int:
    """The term's value at the point, but with another value for one variable."""
    value: int = terms.residues[terms.kinds[term]]
    for entry in range(terms.offsets[term], terms.offsets[term + 1]):
        if terms.factors[entry] == variable:
            factor = its_value
        else:
            factor = point[terms.factors[entry]]
        for _ in range(terms.exponents[entry]):
            value = _multiply(value, factor, field.prime, field.inverse)
    return value


@helper
def _start(state: State, labels: Ints, count: int) -> None:
    """Sort the variables into their blocks, by counting. All members count as touched."""
    for variable in range(len(labels)):
        state.blocks[labels[variable], TOUCHED] += 1
    place = 0
    for block in range(count):
        state.blocks[block, START] = place
        state.blocks[block, STOP] = place
        place += state.blocks[block, TOUCHED]
    for variable in range(len(labels)):
        block = labels[variable]
        place = state.blocks[block, STOP]
        state.blocks[block, STOP] = place + 1
        state.order[place] = variable
        state.variables[variable, PLACE] = place
        if state.blocks[block, TOUCHED] > 1:
            state.variables[variable, BLOCK] = block
        else:
            state.variables[variable, BLOCK] = ALONE


@helper
def _index_linear(terms: ModularTerms, state: State, field: Field) -> None:
    """List the uses of a linear system, and evaluate each derivative where all variables are 1.

    This is a counting sort. The uses of v are counted in ``offsets[v + 2]``, so that ``offsets[v + 1]`` can
    serve as the place for the next one, and ends where the uses of v + 1 start.
    """
    offsets = terms.use_offsets
    is_weighted = terms.uses.shape[1] > KIND
    for term in range(len(terms.targets)):
        offsets[terms.factors[term] + 2] += 1
        target = terms.targets[term]
        kind = terms.kinds[term] if is_weighted else 0
        state.changes[target] = _add(state.changes[target], terms.residues[kind], field.prime)
    for variable in range(2, len(offsets)):
        offsets[variable] += offsets[variable - 1]
    for term in range(len(terms.targets)):
        cursor = terms.factors[term] + 1
        use = offsets[cursor]
        offsets[cursor] = use + 1
        terms.uses[use, TARGET] = terms.targets[term]
        if is_weighted:
            terms.uses[use, KIND] = terms.kinds[term]


@helper
def _evaluate(terms: ModularTerms, state: State, field: Field, count: int) -> None:
    """Give every variable the value of its block, and evaluate each derivative there."""
    for block in range(count):
        for place in range(state.blocks[block, START], state.blocks[block, STOP]):
            state.point[state.order[place]] = state.draws[block]
    for term in range(len(terms.targets)):
        target = terms.targets[term]
        if state.variables[target, BLOCK] != ALONE:
            value = _term_value(terms, state.point, field, term, _NO_VARIABLE, 0)
            state.changes[target] = _add(state.changes[target], value, field.prime)


@helper
def _index(terms: ModularTerms, state: State) -> None:
    """List the uses as ``_index_linear`` does, less those whose target is alone by now."""
    offsets = terms.use_offsets
    variables = state.variables
    for term in range(len(terms.targets)):
        if variables[terms.targets[term], BLOCK] != ALONE:
            for entry in range(terms.offsets[term], terms.offsets[term + 1]):
                offsets[terms.factors[entry] + 2] += 1
    for variable in range(2, len(offsets)):
        offsets[variable] += offsets[variable - 1]
    for term in range(len(terms.targets)):
        if variables[terms.targets[term], BLOCK] == ALONE:
            continue
        first, stop = terms.offsets[term], terms.offsets[term + 1]
        for entry in range(first, stop):
            if stop - first > 2 or terms.exponents[first] != 1 or terms.exponents[stop - 1] != 1:
                cofactor = _WHOLE_TERM - term
            elif stop - first == 2:
                other_entry = first + stop - 1 - entry
                cofactor = terms.factors[other_entry]
            else:
                cofactor = _NO_COFACTOR
            cursor = terms.factors[entry] + 1
            use = offsets[cursor]
            offsets[cursor] = use + 1
            terms.uses[use, TARGET] = terms.targets[term]
            terms.uses[use, KIND] = terms.kinds[term]
            terms.uses[use, COFACTOR] = cofactor


@helper
def _change(terms: ModularTerms, point: Ints, field: Field, use: int, variable: int, value: int) -> int:
    """By how much a term changes when the variable takes that value. In a linear system it grows by 1."""
    prime = field.prime
    fields = terms.uses.shape[1]
    kind = terms.uses[use, KIND] if fields > KIND else 0
    coefficient: int = terms.residues[kind]
    if fields <= COFACTOR:
        return coefficient
    cofactor = terms.uses[use, COFACTOR]
    if cofactor <= _WHOLE_TERM:
        term = _WHOLE_TERM - cofactor
        before = _term_value(terms, point, field, term, _NO_VARIABLE, 0)
        after = _term_value(terms, point, field, term, variable, value)
        return _add(after, prime - before, prime)
    difference = _add(value, prime - point[variable], prime)
    change = _multiply(coefficient, difference, prime, field.inverse)
    if cofactor == _NO_COFACTOR:
        return change
    return _multiply(change, point[cofactor], prime, field.inverse)


@helper
def _add_changes(terms: ModularTerms, state: State, field: Field, splitter: int) -> int:
    """Give the splitter's variables their new value. Returns the number of touched blocks."""
    variables, blocks = state.variables, state.blocks
    is_linear = len(state.point) == 0
    value = 0
    if not is_linear:
        value = state.draws[splitter]
    size = blocks[splitter, STOP] - blocks[splitter, START]
    for member in range(size):  # a copy, since the splitter may touch itself
        state.members[member] = state.order[blocks[splitter, START] + member]
    count = 0
    for member in range(size):
        variable = state.members[member]
        for use in range(terms.use_offsets[variable], terms.use_offsets[variable + 1]):
            target = terms.uses[use, TARGET]
            block = variables[target, BLOCK]
            if block == ALONE:
                continue
            change = _change(terms, state.point, field, use, variable, value)
            state.changes[target] = _add(state.changes[target], change, field.prime)
            place = variables[target, PLACE]
            last_untouched = blocks[block, STOP] - blocks[block, TOUCHED] - 1
            if place <= last_untouched:  # the target joins the touched members, by changing places
                other = state.order[last_untouched]
                state.order[place] = other
                variables[other, PLACE] = place
                state.order[last_untouched] = target
                variables[target, PLACE] = last_untouched
                blocks[block, TOUCHED] += 1
                if blocks[block, TOUCHED] == 1:
                    state.touched[count] = block
                    count += 1
        if not is_linear:
            state.point[variable] = value
    return count


@helper
def _group(state: State, first: int, stop: int) -> int:
    """Order ``order[first:stop]`` by change, with 0 first. Returns how many ``piece_bounds`` it set.

    This is a counting sort, in which a hash table with linear probing numbers the changes.
    """
    changes = state.changes
    capacity = 4
    while capacity < 2 * (stop - first):
        capacity *= 2

    # Put each variable's piece in the place of its change, and count the members of each piece.
    count = 1
    state.piece_bounds[0] = 0
    for place in range(first, stop):
        variable = state.order[place]
        state.members[place - first] = variable
        change = changes[variable]
        piece = 0
        if change != 0:
            slot = (change ^ change >> 30) & (capacity - 1)
            while state.slots[slot] != 0 and state.pieces[state.slots[slot], _CHANGE] != change:
                slot = (slot + 1) & (capacity - 1)
            if state.slots[slot] == 0:
                state.slots[slot] = count
                state.piece_bounds[count] = 0
                state.pieces[count, _CHANGE] = change
                state.pieces[count, _SLOT] = slot
                count += 1
            piece = state.slots[slot]
        changes[variable] = piece
        state.piece_bounds[piece] += 1

    # Turn the counts into starts, and empty the table.
    place = first
    for piece in range(count):
        size = state.piece_bounds[piece]
        state.piece_bounds[piece] = place
        place += size
        if piece > 0:
            state.slots[state.pieces[piece, _SLOT]] = 0

    # Deal out the members, which moves each bound to the end of its piece.
    for member in range(stop - first):
        variable = state.members[member]
        piece = changes[variable]
        place = state.piece_bounds[piece]
        state.piece_bounds[piece] = place + 1
        state.order[place] = variable
        state.variables[variable, PLACE] = place
        changes[variable] = 0
    return count


@helper
def _pieces(state: State, block: int) -> int:
    """Bring members with equal changes together, and clear the changes. Returns the number of pieces.

    Piece 0 has the members without a change, and may be empty.
    """
    stop = state.blocks[block, STOP]
    first = stop - state.blocks[block, TOUCHED]
    state.blocks[block, TOUCHED] = 0
    change = state.changes[state.order[first]]
    for place in range(first + 1, stop):
        if state.changes[state.order[place]] != change:
            return _group(state, first, stop)

    # All touched members change alike, so they are in order already.
    for place in range(first, stop):
        state.changes[state.order[place]] = 0
    if change == 0:
        state.piece_bounds[0] = stop
    else:
        state.piece_bounds[0] = first
    state.piece_bounds[1] = stop
    return 2


@helper
def _split(state: State, block: int, count: int, queued: int) -> tuple[int, int]:
    """Split a block, and return the new numbers of all blocks and of the queued ones.

    The largest piece keeps the block's number, so a variable is queued at most log n times.
    """
    pieces = _pieces(state, block)
    start = state.blocks[block, START]
    largest = 0
    largest_size = state.piece_bounds[0] - start
    for piece in range(1, pieces):
        size = state.piece_bounds[piece] - state.piece_bounds[piece - 1]
        if size > largest_size:
            largest = piece
            largest_size = size
    for piece in range(pieces):
        stop = state.piece_bounds[piece]
        if stop == start:
            continue
        label = block
        if piece != largest:
            label = count
            count += 1
            state.queue[queued] = label
            queued += 1
            for place in range(start, stop):
                state.variables[state.order[place], BLOCK] = label
        state.blocks[label, START] = start
        state.blocks[label, STOP] = stop
        if stop - start == 1:
            state.variables[state.order[start], BLOCK] = ALONE
        start = stop
    return count, queued


@helper
def _split_all(state: State, count: int, queued: int) -> tuple[int, int]:
    """Split every block, with all its members taken as touched."""
    for block in range(count):
        size = state.blocks[block, STOP] - state.blocks[block, START]
        if size > 1:
            state.blocks[block, TOUCHED] = size
            count, queued = _split(state, block, count, queued)
        else:
            state.blocks[block, TOUCHED] = 0
    return count, queued


@helper
def _whole_rounds(terms: ModularTerms, state: State, field: Field, count: int) -> tuple[int, int]:
    """Evaluate everything in order for as long as many variables move, which beats following each."""
    moved = len(state.point)
    queued = 0
    while moved * _WHOLE_ROUND_SHARE >= len(state.point):
        _evaluate(terms, state, field, count)
        count, queued = _split_all(state, count, 0)
        moved = 0
        for block in range(count - queued, count):
            moved += state.blocks[block, STOP] - state.blocks[block, START]
    return count, queued


@helper
def _renumber(state: State, labels: Ints) -> None:
    """Number the blocks in the order of their first members. TOUCHED holds a block's new number plus 1."""
    count = 0
    for variable in range(len(labels)):
        block = state.variables[variable, BLOCK]
        if block == ALONE or state.blocks[block, TOUCHED] == 0:
            labels[variable] = count
            count += 1
            if block != ALONE:
                state.blocks[block, TOUCHED] = count
        else:
            labels[variable] = state.blocks[block, TOUCHED] - 1


@Kernel
def refine(terms: ModularTerms, state: State, field: Field, labels: Ints, count: int) -> None:
    """Refine ``labels``, which has ``count`` blocks, in place. A linear system comes with an empty point."""
    _start(state, labels, count)
    if len(state.point) == 0:
        _index_linear(terms, state, field)
        for block in range(1, count):  # the totals stand in for block 0
            state.queue[block - 1] = block
        count, queued = _split_all(state, count, count - 1)
    else:
        count, queued = _whole_rounds(terms, state, field, count)
        _index(terms, state)
    while queued > 0 and count < len(labels):
        queued -= 1
        touched_count = _add_changes(terms, state, field, state.queue[queued])
        for touched in range(touched_count):
            count, queued = _split(state, state.touched[touched], count, queued)
    _renumber(state, labels)
