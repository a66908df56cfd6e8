"""Partition refinement by the value of each derivative at a random point of a prime field."""

from typing import Any, NamedTuple

from idol.arrays.integers import Bools, Ints
from idol.support.jit import Kernel, before_compiling, helper

_FULL_ROUND_SHARE = 4  # evaluate everything anew once a quarter of the work is stale anyway


class Field(NamedTuple):
    prime: int  # odd, below 2**62
    inverse: int  # of the prime modulo 2**64, as a signed word


class Terms(NamedTuple):
    offsets: Ints  # by variable
    targets: Ints
    residues: Ints  # of the coefficients
    factor_offsets: Ints
    factors: Ints
    exponents: Ints
    use_offsets: Ints  # by variable: the terms that hold it, in ``uses``
    uses: Ints
    values: Ints  # at the current point


class Blocks(NamedTuple):
    """A block is ``order[start:stop]``. The derivatives of its last ``stale`` members may have changed."""

    labels: Ints
    order: Ints
    places: Ints  # of each variable in ``order``
    starts: Ints
    stops: Ints
    stale: Ints
    draws: Ints  # the random value of each block that there may ever be
    point: Ints  # the value of each variable's block
    derivatives: Ints
    is_alone: Bools


class Scratch(NamedTuple):
    stale_blocks: Ints
    moved: Ints
    slots: Ints
    members: Ints
    pieces: Ints  # of each of ``members``
    piece_values: Ints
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
def _term_value(terms: Terms, point: Ints, field: Field, term: int) -> int:
    value: int = terms.residues[term]
    for entry in range(terms.factor_offsets[term], terms.factor_offsets[term + 1]):
        for _ in range(terms.exponents[entry]):
            value = _multiply(value, point[terms.factors[entry]], field.prime, field.inverse)
    return value


@helper
def _evaluate_all(terms: Terms, blocks: Blocks, scratch: Scratch, field: Field, block_count: int) -> int:
    """Evaluates every derivative anew. Returns the number of stale blocks."""
    for variable in range(len(blocks.labels)):
        if not blocks.is_alone[variable]:
            total = 0
            for term in range(terms.offsets[variable], terms.offsets[variable + 1]):
                terms.values[term] = _term_value(terms, blocks.point, field, term)
                total = _add(total, terms.values[term], field.prime)
            blocks.derivatives[variable] = total
    count = 0
    for block in range(block_count):
        if blocks.stops[block] - blocks.starts[block] > 1:
            blocks.stale[block] = blocks.stops[block] - blocks.starts[block]
            scratch.stale_blocks[count] = block
            count += 1
    return count


@helper
def _evaluate_users(terms: Terms, blocks: Blocks, scratch: Scratch, field: Field, moved_count: int) -> int:
    """Updates the terms that hold a moved variable. Returns the number of stale blocks."""
    count = 0
    for move in range(moved_count):
        for use in range(terms.use_offsets[scratch.moved[move]], terms.use_offsets[scratch.moved[move] + 1]):
            term = terms.uses[use]
            variable = terms.targets[term]
            if blocks.is_alone[variable]:
                continue
            value = _term_value(terms, blocks.point, field, term)
            change = _add(value, field.prime - terms.values[term], field.prime)
            terms.values[term] = value
            blocks.derivatives[variable] = _add(blocks.derivatives[variable], change, field.prime)
            block = blocks.labels[variable]
            last_fresh = blocks.stops[block] - blocks.stale[block] - 1
            if blocks.places[variable] <= last_fresh:
                _put(blocks, blocks.order[last_fresh], blocks.places[variable])
                _put(blocks, variable, last_fresh)
                blocks.stale[block] += 1
                if blocks.stale[block] == 1:
                    scratch.stale_blocks[count] = block
                    count += 1
    return count


@helper
def _put(blocks: Blocks, variable: int, place: int) -> None:
    blocks.order[place] = variable
    blocks.places[variable] = place


@helper
def _group_stale(blocks: Blocks, scratch: Scratch, block: int) -> int:
    """Orders the block by derivative, in time linear in its stale members. Returns the number of pieces.

    Piece 0 holds the block's first member and all fresh ones; piece p ends at ``piece_bounds[p]``.
    """
    stale = blocks.stale[block]
    first_stale = blocks.stops[block] - stale
    capacity = 4
    while capacity < 2 * stale:
        capacity *= 2
    for slot in range(capacity):
        scratch.slots[slot] = 0
    scratch.piece_values[0] = blocks.derivatives[blocks.order[blocks.starts[block]]]
    scratch.piece_bounds[0] = 0
    count = 1
    for member in range(stale):
        variable = blocks.order[first_stale + member]
        value, piece = blocks.derivatives[variable], 0
        if value != scratch.piece_values[0]:
            slot = value & (capacity - 1)
            while scratch.slots[slot] and scratch.piece_values[scratch.slots[slot]] != value:
                slot = (slot + 1) & (capacity - 1)
            if not scratch.slots[slot]:
                scratch.slots[slot] = count
                scratch.piece_values[count], scratch.piece_bounds[count] = value, 0
                count += 1
            piece = scratch.slots[slot]
        scratch.members[member], scratch.pieces[member] = variable, piece
        scratch.piece_bounds[piece] += 1
    place = first_stale
    for piece in range(count):
        place, scratch.piece_bounds[piece] = place + scratch.piece_bounds[piece], place
    for member in range(stale):
        _put(blocks, scratch.members[member], scratch.piece_bounds[scratch.pieces[member]])
        scratch.piece_bounds[scratch.pieces[member]] += 1
    blocks.stale[block] = 0
    return count


@helper
def _split(
    blocks: Blocks, scratch: Scratch, block: int, block_count: int, moved_count: int
) -> tuple[int, int]:
    """Splits a block. The largest piece keeps its value, so a variable moves at most log n times."""
    count = _group_stale(blocks, scratch, block)
    start = blocks.starts[block]
    largest, largest_size = 0, scratch.piece_bounds[0] - start
    for piece in range(1, count):
        if scratch.piece_bounds[piece] - scratch.piece_bounds[piece - 1] > largest_size:
            largest, largest_size = piece, scratch.piece_bounds[piece] - scratch.piece_bounds[piece - 1]
    for piece in range(count):
        stop, label = scratch.piece_bounds[piece], block
        if piece != largest:
            label = block_count
            block_count += 1
            for place in range(start, stop):
                variable = blocks.order[place]
                blocks.labels[variable], blocks.point[variable] = label, blocks.draws[label]
                scratch.moved[moved_count] = variable
                moved_count += 1
        blocks.starts[label], blocks.stops[label] = start, stop
        if stop - start == 1:
            blocks.is_alone[blocks.order[start]] = True
        start = stop
    return block_count, moved_count


@helper
def _index_uses(terms: Terms) -> None:
    """Fills ``uses``, while ``use_offsets`` goes from each variable's end to its start."""
    for term in range(len(terms.targets)):
        for entry in range(terms.factor_offsets[term], terms.factor_offsets[term + 1]):
            terms.use_offsets[terms.factors[entry]] -= 1
            terms.uses[terms.use_offsets[terms.factors[entry]]] = term


@Kernel
def refine(terms: Terms, blocks: Blocks, scratch: Scratch, field: Field, block_count: int) -> None:
    """Splits ``blocks`` in place until the members of each have equal derivatives."""
    _index_uses(terms)
    all_work = len(terms.uses) + len(terms.targets) + len(blocks.labels)
    work, moved_count = all_work, 0
    while work:
        if _FULL_ROUND_SHARE * work >= all_work:
            stale_count = _evaluate_all(terms, blocks, scratch, field, block_count)
        else:
            stale_count = _evaluate_users(terms, blocks, scratch, field, moved_count)
        work = moved_count = 0
        for stale in range(stale_count):
            block_count, moved_count = _split(
                blocks, scratch, scratch.stale_blocks[stale], block_count, moved_count
            )
        for move in range(moved_count):
            work += terms.use_offsets[scratch.moved[move] + 1] - terms.use_offsets[scratch.moved[move]]
