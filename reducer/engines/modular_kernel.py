"""Partition refinement by the value of each derivative at a random point of a prime field.

The members of a block have had equal derivatives so far, so only changes are added up. A piece that splits
off waits in a queue. In its turn it is the splitter: its variables take a new value, and each block that
this touches is split by the changes of its members' derivatives.
"""

from typing import Any, NamedTuple

from idol.arrays.integers import Ints
from idol.support.jit import Kernel, before_compiling, helper

# The fields of a variable, a block or a use lie side by side, so that one cache miss fetches them all.
BLOCK, PLACE = range(2)
START, STOP, TOUCHED = range(3)
TARGET, KIND, COFACTOR = range(3)
ALONE = -1  # as a variable's block
_WHOLE_ROUND_SHARE = 16
_NO_COFACTOR = -1  # a lower one is -2 - term, for a term of degree 3 or more, or a square


class Field(NamedTuple):
    prime: int  # odd, below 2**62
    inverse: int  # of the prime modulo 2**64, as a signed word


class ModularTerms(NamedTuple):
    """Term k adds ``residues[kinds[k]]`` times its monomial to the derivative of ``targets[k]``."""

    targets: Ints
    kinds: Ints
    residues: Ints
    offsets: Ints
    factors: Ints
    exponents: Ints
    use_offsets: Ints  # zeros, two more than there are variables
    uses: Ints  # by factor; a linear system has no COFACTOR, and no KIND if it has but one coefficient


class State(NamedTuple):
    """A block is ``order[START:STOP]``, and the derivatives of its last TOUCHED members have changes."""

    variables: Ints
    changes: Ints  # of each variable's derivative
    blocks: Ints
    order: Ints
    point: Ints  # the value of each variable
    draws: Ints  # the random value of each block that there may ever be
    queue: Ints
    touched: Ints
    members: Ints
    slots: Ints
    pieces: Ints  # the change that each has, and its slot
    piece_bounds: Ints


def _multiply(a: int, b: int, prime: int, inverse: int) -> int:
    """Montgomery's product. Its extra factor only turns one random point into another."""
    return int(a) * int(b) * pow(2**64, -1, prime) % prime


@before_compiling
def _compile_multiply() -> None:
    from llvmlite import ir
    from numba import int64
    from numba.extending import intrinsic, overload

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, prime, inverse = arguments
        word, wide = ir.IntType(64), ir.IntType(128)

        def high_word(x: Any, y: Any) -> Any:
            product = builder.mul(builder.zext(x, wide), builder.zext(y, wide))
            return builder.trunc(builder.lshr(product, wide(64)), word)

        result = builder.sub(high_word(a, b), high_word(builder.mul(builder.mul(a, b), inverse), prime))
        return builder.select(builder.icmp_signed("<", result, word(0)), builder.add(result, prime), result)

    native = intrinsic(lambda context, a, b, prime, inverse: (int64(int64, int64, int64, int64), generate))
    overload(_multiply)(
        lambda a, b, prime, inverse: lambda a, b, prime, inverse: native(a, b, prime, inverse)
    )


@helper
def _add(a: int, b: int, prime: int) -> int:
    return a + b - prime if a + b >= prime else a + b


@helper
def _term_value(
    terms: ModularTerms, point: Ints, field: Field, term: int, variable: int, its_value: int
) -> int:
    """The term's value at the point, but with another value for one variable."""
    value: int = terms.residues[terms.kinds[term]]
    for entry in range(terms.offsets[term], terms.offsets[term + 1]):
        factor = its_value if terms.factors[entry] == variable else point[terms.factors[entry]]
        for _ in range(terms.exponents[entry]):
            value = _multiply(value, factor, field.prime, field.inverse)
    return value


@helper
def _start(state: State, labels: Ints, count: int) -> None:
    for variable in range(len(labels)):
        state.blocks[labels[variable], TOUCHED] += 1
    place = 0
    for block in range(count):
        state.blocks[block, START] = state.blocks[block, STOP] = place
        place += state.blocks[block, TOUCHED]
    for variable in range(len(labels)):
        block = labels[variable]
        place = state.blocks[block, STOP]
        state.blocks[block, STOP], state.order[place] = place + 1, variable
        state.variables[variable, BLOCK] = block if state.blocks[block, TOUCHED] > 1 else ALONE
        state.variables[variable, PLACE] = place


@helper
def _index_linear(terms: ModularTerms, state: State, field: Field) -> None:
    """Lists the terms by their factors, and evaluates each derivative where all variables are 1."""
    offsets, is_weighted = terms.use_offsets, terms.uses.shape[1] > KIND
    for term in range(len(terms.targets)):
        offsets[terms.factors[term] + 2] += 1
        target, residue = terms.targets[term], terms.residues[terms.kinds[term] if is_weighted else 0]
        state.changes[target] = _add(state.changes[target], residue, field.prime)
    for variable in range(2, len(offsets)):
        offsets[variable] += offsets[variable - 1]
    for term in range(len(terms.targets)):
        use = offsets[terms.factors[term] + 1]
        offsets[terms.factors[term] + 1], terms.uses[use, TARGET] = use + 1, terms.targets[term]
        if is_weighted:
            terms.uses[use, KIND] = terms.kinds[term]


@helper
def _evaluate(terms: ModularTerms, state: State, field: Field, count: int) -> None:
    """Gives every variable the value of its block, and evaluates each derivative there."""
    for block in range(count):
        for place in range(state.blocks[block, START], state.blocks[block, STOP]):
            state.point[state.order[place]] = state.draws[block]
    for term in range(len(terms.targets)):
        target = terms.targets[term]
        if state.variables[target, BLOCK] != ALONE:
            value = _term_value(terms, state.point, field, term, -1, 0)
            state.changes[target] = _add(state.changes[target], value, field.prime)


@helper
def _index(terms: ModularTerms, state: State) -> None:
    """Lists the terms by their factors, less those whose target is alone by now."""
    offsets, variables = terms.use_offsets, state.variables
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
            cofactor = -2 - term
            if stop - first <= 2 and terms.exponents[first] == 1 and terms.exponents[stop - 1] == 1:
                cofactor = terms.factors[first + stop - 1 - entry] if stop - first == 2 else _NO_COFACTOR
            use = offsets[terms.factors[entry] + 1]
            offsets[terms.factors[entry] + 1], terms.uses[use, TARGET] = use + 1, terms.targets[term]
            terms.uses[use, KIND], terms.uses[use, COFACTOR] = terms.kinds[term], cofactor


@helper
def _change(terms: ModularTerms, point: Ints, field: Field, use: int, variable: int, value: int) -> int:
    """By how much a term changes when the variable takes that value. In a linear system it grows by 1."""
    width, prime = terms.uses.shape[1], field.prime
    change: int = terms.residues[terms.uses[use, KIND] if width > KIND else 0]
    if width <= COFACTOR:
        return change
    cofactor = terms.uses[use, COFACTOR]
    if cofactor < _NO_COFACTOR:
        before = _term_value(terms, point, field, -2 - cofactor, -1, 0)
        return _add(_term_value(terms, point, field, -2 - cofactor, variable, value), prime - before, prime)
    change = _multiply(change, _add(value, prime - point[variable], prime), prime, field.inverse)
    return change if cofactor == _NO_COFACTOR else _multiply(change, point[cofactor], prime, field.inverse)


@helper
def _add_changes(terms: ModularTerms, state: State, field: Field, splitter: int) -> int:
    """Gives the splitter's variables their new value. Returns the number of touched blocks."""
    variables, blocks, is_linear = state.variables, state.blocks, len(state.point) == 0
    size, count = blocks[splitter, STOP] - blocks[splitter, START], 0
    value = 0 if is_linear else state.draws[splitter]
    for member in range(size):  # a copy, since the splitter may touch itself
        state.members[member] = state.order[blocks[splitter, START] + member]
    for member in range(size):
        variable = state.members[member]
        for use in range(terms.use_offsets[variable], terms.use_offsets[variable + 1]):
            user = terms.uses[use, TARGET]
            block = variables[user, BLOCK]
            if block == ALONE:
                continue
            change = _change(terms, state.point, field, use, variable, value)
            state.changes[user] = _add(state.changes[user], change, field.prime)
            last = blocks[block, STOP] - blocks[block, TOUCHED] - 1
            if variables[user, PLACE] <= last:
                other = state.order[last]
                state.order[variables[user, PLACE]], variables[other, PLACE] = other, variables[user, PLACE]
                state.order[last], variables[user, PLACE] = user, last
                blocks[block, TOUCHED] += 1
                if blocks[block, TOUCHED] == 1:
                    state.touched[count] = block
                    count += 1
        if not is_linear:
            state.point[variable] = value
    return count


@helper
def _group(state: State, first: int, stop: int) -> int:
    """Orders ``order[first:stop]`` by change, with 0 first. Returns how many ``piece_bounds`` it set."""
    changes, capacity, count = state.changes, 4, 1
    while capacity < 2 * (stop - first):
        capacity *= 2
    state.piece_bounds[0] = 0
    for place in range(first, stop):
        variable = state.members[place - first] = state.order[place]
        change, piece = changes[variable], 0
        if change != 0:
            slot = (change ^ change >> 30) & (capacity - 1)
            while state.slots[slot] != 0 and state.pieces[state.slots[slot], 0] != change:
                slot = (slot + 1) & (capacity - 1)
            if state.slots[slot] == 0:
                state.slots[slot], state.piece_bounds[count] = count, 0
                state.pieces[count, 0], state.pieces[count, 1] = change, slot
                count += 1
            piece = state.slots[slot]
        changes[variable] = piece
        state.piece_bounds[piece] += 1
    place = first
    for piece in range(count):
        place, state.piece_bounds[piece] = place + state.piece_bounds[piece], place
        if piece > 0:
            state.slots[state.pieces[piece, 1]] = 0
    for member in range(stop - first):
        variable = state.members[member]
        place = state.piece_bounds[changes[variable]]
        state.piece_bounds[changes[variable]] = place + 1
        state.order[place], state.variables[variable, PLACE], changes[variable] = variable, place, 0
    return count


@helper
def _pieces(state: State, block: int) -> int:
    """Brings members with equal changes together, and clears the changes. Returns the number of pieces."""
    stop = state.blocks[block, STOP]
    first = stop - state.blocks[block, TOUCHED]
    state.blocks[block, TOUCHED] = 0
    change = state.changes[state.order[first]]
    for place in range(first + 1, stop):
        if state.changes[state.order[place]] != change:
            return _group(state, first, stop)
    for place in range(first, stop):
        state.changes[state.order[place]] = 0
    state.piece_bounds[0], state.piece_bounds[1] = first if change != 0 else stop, stop
    return 2


@helper
def _split(state: State, block: int, count: int, queued: int) -> tuple[int, int]:
    """Splits a block. The largest piece keeps its number, so a variable is queued at most log n times."""
    pieces, start, largest = _pieces(state, block), state.blocks[block, START], 0
    most = state.piece_bounds[0] - start
    for piece in range(1, pieces):
        if state.piece_bounds[piece] - state.piece_bounds[piece - 1] > most:
            largest, most = piece, state.piece_bounds[piece] - state.piece_bounds[piece - 1]
    for piece in range(pieces):
        stop, label = state.piece_bounds[piece], block
        if stop == start:
            continue
        if piece != largest:
            label, state.queue[queued] = count, count
            count, queued = count + 1, queued + 1
            for place in range(start, stop):
                state.variables[state.order[place], BLOCK] = label
        state.blocks[label, START], state.blocks[label, STOP] = start, stop
        if stop - start == 1:
            state.variables[state.order[start], BLOCK] = ALONE
        start = stop
    return count, queued


@helper
def _split_all(state: State, count: int, queued: int) -> tuple[int, int]:
    for block in range(count):
        size = state.blocks[block, STOP] - state.blocks[block, START]
        state.blocks[block, TOUCHED] = size * (size > 1)
        if size > 1:
            count, queued = _split(state, block, count, queued)
    return count, queued


@helper
def _whole_rounds(terms: ModularTerms, state: State, field: Field, count: int) -> tuple[int, int]:
    """Evaluates everything in order for as long as many variables move, which beats following each."""
    moved = queued = len(state.point)
    while moved * _WHOLE_ROUND_SHARE >= len(state.point):
        _evaluate(terms, state, field, count)
        count, queued = _split_all(state, count, 0)
        moved = 0
        for block in range(count - queued, count):
            moved += state.blocks[block, STOP] - state.blocks[block, START]
    return count, queued


@helper
def _renumber(state: State, labels: Ints) -> None:
    """Numbers the blocks in the order of their first members."""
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
    """Refines ``labels``, which has ``count`` blocks, in place. A linear system comes with an empty point."""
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
        for touched in range(_add_changes(terms, state, field, state.queue[queued])):
            count, queued = _split(state, state.touched[touched], count, queued)
    _renumber(state, labels)
