"""Refinement of a linear system with small whole coefficients, by adding them up. It needs no check."""

from typing import NamedTuple

from idol.arrays.integers import Ints
from idol.support.jit import Kernel, helper

# The fields of a variable, and those of a block, lie side by side: one cache miss fetches them all.
BLOCK, PLACE, SUM = range(3)
START, STOP, TOUCHED = range(3)
_ALONE = -1


class Linear(NamedTuple):
    """Term k adds ``values[kinds[k]]`` times variable ``factors[k]`` to the derivative of ``targets[k]``."""

    targets: Ints
    factors: Ints
    kinds: Ints
    values: Ints
    use_offsets: Ints  # zeros, two more than there are variables
    users: Ints
    weights: Ints  # empty if all values are equal


class State(NamedTuple):
    """A block is ``order[START:STOP]``, and its last TOUCHED members have a SUM from the current splitter."""

    variables: Ints
    blocks: Ints
    order: Ints
    queue: Ints
    touched: Ints
    members: Ints
    slots: Ints
    piece_sums: Ints
    piece_bounds: Ints


@helper
def _index_uses(system: Linear, state: State) -> None:
    """Lists the terms by their factors, and gives each variable its total as its SUM."""
    offsets, is_weighted = system.use_offsets, len(system.weights) > 0
    for term in range(len(system.factors)):
        offsets[system.factors[term] + 2] += 1
        state.variables[system.targets[term], SUM] += system.values[system.kinds[term]] if is_weighted else 1
    for variable in range(2, len(offsets)):
        offsets[variable] += offsets[variable - 1]
    for term in range(len(system.factors)):
        use = offsets[system.factors[term] + 1]
        offsets[system.factors[term] + 1] = use + 1
        system.users[use] = system.targets[term]
        if is_weighted:
            system.weights[use] = system.values[system.kinds[term]]


@helper
def _start(state: State, labels: Ints, count: int) -> None:
    for variable in range(len(labels)):
        state.blocks[labels[variable], TOUCHED] += 1
    place = 0
    for block in range(count):
        state.blocks[block, START] = state.blocks[block, STOP] = place
        place += state.blocks[block, TOUCHED]
    for variable in range(len(labels)):
        place = state.blocks[labels[variable], STOP]
        state.blocks[labels[variable], STOP] = place + 1
        state.order[place] = variable
        state.variables[variable, BLOCK], state.variables[variable, PLACE] = labels[variable], place


@helper
def _add_uses(system: Linear, state: State, splitter: int) -> int:
    """Adds up the terms whose factors lie in the splitter. Returns the number of touched blocks."""
    variables, blocks, is_weighted = state.variables, state.blocks, len(system.weights) > 0
    size, count = blocks[splitter, STOP] - blocks[splitter, START], 0
    for member in range(size):  # a copy, since the splitter may touch itself
        state.members[member] = state.order[blocks[splitter, START] + member]
    for member in range(size):
        for use in range(
            system.use_offsets[state.members[member]], system.use_offsets[state.members[member] + 1]
        ):
            user = system.users[use]
            block = variables[user, BLOCK]
            if block == _ALONE:
                continue
            variables[user, SUM] += system.weights[use] if is_weighted else 1
            last = blocks[block, STOP] - blocks[block, TOUCHED] - 1
            if variables[user, PLACE] <= last:
                other = state.order[last]
                state.order[variables[user, PLACE]], variables[other, PLACE] = other, variables[user, PLACE]
                state.order[last], variables[user, PLACE] = user, last
                blocks[block, TOUCHED] += 1
                if blocks[block, TOUCHED] == 1:
                    state.touched[count] = block
                    count += 1
    return count


@helper
def _group(state: State, first: int, stop: int) -> int:
    """Orders ``order[first:stop]`` by SUM, with 0 first. Returns how many ``piece_bounds`` it set."""
    variables, capacity, count = state.variables, 4, 1
    while capacity < 2 * (stop - first):
        capacity *= 2
    state.piece_bounds[0] = 0
    for place in range(first, stop):
        variable = state.members[place - first] = state.order[place]
        total, piece = variables[variable, SUM], 0
        if total != 0:
            slot = (total * 40503 + (total >> 16)) & (capacity - 1)
            while state.slots[slot] != 0 and state.piece_sums[state.slots[slot], 0] != total:
                slot = (slot + 1) & (capacity - 1)
            if state.slots[slot] == 0:
                state.slots[slot], state.piece_bounds[count] = count, 0
                state.piece_sums[count, 0], state.piece_sums[count, 1] = total, slot
                count += 1
            piece = state.slots[slot]
        variables[variable, SUM] = piece
        state.piece_bounds[piece] += 1
    place = first
    for piece in range(count):
        place, state.piece_bounds[piece] = place + state.piece_bounds[piece], place
        if piece > 0:
            state.slots[state.piece_sums[piece, 1]] = 0
    for member in range(stop - first):
        variable = state.members[member]
        place = state.piece_bounds[variables[variable, SUM]]
        state.piece_bounds[variables[variable, SUM]] = place + 1
        state.order[place], variables[variable, PLACE], variables[variable, SUM] = variable, place, 0
    return count


@helper
def _pieces(state: State, block: int) -> int:
    stop = state.blocks[block, STOP]
    first = stop - state.blocks[block, TOUCHED]
    state.blocks[block, TOUCHED] = 0
    total = state.variables[state.order[first], SUM]
    for place in range(first + 1, stop):
        if state.variables[state.order[place], SUM] != total:
            return _group(state, first, stop)
    for place in range(first, stop):
        state.variables[state.order[place], SUM] = 0
    state.piece_bounds[0], state.piece_bounds[1] = first if total != 0 else stop, stop
    return 2


@helper
def _split(state: State, block: int, count: int, queued: int) -> tuple[int, int]:
    """Splits a block. The largest piece keeps its number, and its place in the queue or out of it."""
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
            state.variables[state.order[start], BLOCK] = _ALONE
        start = stop
    return count, queued


@Kernel
def refine_by_counting(system: Linear, state: State, labels: Ints, count: int) -> None:
    """Refines ``labels`` in place, and numbers the blocks in the order of their first members."""
    _start(state, labels, count)
    _index_uses(system, state)
    queued, first_count = count - 1, count
    for block in range(1, first_count):  # the totals stand in for block 0
        state.queue[block - 1] = block
    for block in range(first_count):
        count, queued = _split(state, block, count, queued)
    while queued > 0 and count < len(labels):
        queued -= 1
        for touched in range(_add_uses(system, state, state.queue[queued])):
            count, queued = _split(state, state.touched[touched], count, queued)
    count = 0
    for variable in range(len(labels)):
        block = state.variables[variable, BLOCK]
        if block == _ALONE or state.blocks[block, TOUCHED] == 0:
            labels[variable] = count
            count += 1
            if block != _ALONE:
                state.blocks[block, TOUCHED] = count
        else:
            labels[variable] = state.blocks[block, TOUCHED] - 1
