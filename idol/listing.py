"""The comments in which a reduced file lists its blocks, in ERODE's layout."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from idol.support.errors import quoted
from idol.support.reporting import note
from idol.support.source import Source

HEADING = "Comments associated to the species"

_FAMILIES = dict.fromkeys(["be", "bb"], "bde") | dict.fromkeys(["fe", "fb"], "fde") | {"smb": "se"}
_ENTRY = re.compile(
    r"^[ \t]*(?://|#)(?:([^\s:]+):[ \t]*$|Representative of block \(with ([0-9]{1,12})|(Singleton block)"
    r"|[ \t]+(\S+)(?:[ \t]+\( ?(.*?) ?\))?[ \t]*$)",
    re.MULTILINE,
)
_OUR_ORIGIN = re.compile(rb"(?://|#) Quotient by (\w+); variables hold (representatives' values|block sums)")
_APPROXIMATE_ORIGIN = re.compile(
    rb"APPROXIMATE quotient by (\w+) with epsilon = ([\w./-]+); variables hold block (\w+)"
)
_ERODE_ORIGIN = re.compile(rb"(?://|#) ?Automatically generated from .* via (\w+)")


@dataclass(frozen=True)
class BlockListing:
    """The variables of the original model, block by block, and the quotient's variable for each."""

    members: Sequence[str]
    original_names: Sequence[str]
    owners: Sequence[int]
    method: str | None  # None where the file does not say
    sums: bool | None
    epsilon: str | None = None  # of an approximate reduction
    fixed_parameters: tuple[str, ...] = ()  # by true name: those whose values the reduction relies on
    fixed_initial: tuple[str, ...] = ()  # the quotient's variables whose initial values it relies on
    # Of a linear lumping: each variable, in order, as coefficients of the original's variables.
    forms: Sequence[Mapping[str, Fraction]] | None = None

    @property
    def family(self) -> str | None:
        """The method by lumpkit's name for it."""
        return self.method and _FAMILIES.get(self.method, self.method)

    @property
    def is_backward(self) -> bool:
        return self.family in (None, "bde")


def origin_comment(listing: BlockListing) -> str:
    if listing.method is None:
        return ""
    if listing.sums is None:
        return f"// Automatically generated from another model via {listing.method}\n"
    if listing.epsilon is not None:
        held = "block sums" if listing.sums else "block means"
        method = f"{listing.method} with epsilon = {listing.epsilon}"
        return f"// APPROXIMATE quotient by {method}; variables hold {held}\n"
    held = "block sums" if listing.sums else "representatives' values"
    return f"// Quotient by {listing.method}; variables hold {held}\n"


def listing_comments(listing: BlockListing, variables: Sequence[str]) -> Iterator[str]:
    entries = (
        f"  // \t{member} ( {original} )\n" if original else f"  // \t{member}\n"
        for member, original in zip(listing.members, listing.original_names, strict=True)
    )
    yield f"\n//{HEADING}\n"
    sizes, last = np.bincount(listing.owners).tolist(), None
    for owner, entry in zip(listing.owners, entries, strict=True):
        size = sizes[owner]
        kind = "Singleton block " if size == 1 else f"Representative of block (with {size} species)"
        yield entry if owner == last else f"//{variables[owner]}:  \n  //{kind}\n{entry}"
        last = owner
    yield "\n"


def read_listing(source: Source, part: slice, variables: Sequence[str]) -> BlockListing | None:
    """The listing, or None if there is none. One that does not fit the model is reported and left out."""
    start = source.data.rfind(HEADING.encode(), part.start, part.stop)
    if start < 0:
        return None
    blocks: dict[str, list[tuple[str, str]]] = {}
    stated_sizes: dict[str, int] = {}
    owner = ""
    for heading, size, singleton, member, original in _ENTRY.findall(source.data[start : part.stop].decode()):
        if heading:
            owner = heading
        elif not member:
            stated_sizes[owner] = 1 if singleton else int(size)
        elif owner in stated_sizes:
            blocks.setdefault(owner, []).append((member, original))
    if not stated_sizes:  # ERODE also uses the heading for remarks alone
        return None
    if problem := _mismatch(blocks, stated_sizes, variables):
        note(f"the blocks listed in its comments are ignored, because {problem}", source.path)
        return None
    entries = [entry for variable in variables for entry in blocks[variable]]
    return BlockListing(
        [member for member, _ in entries],
        [original for _, original in entries],
        [place for place, variable in enumerate(variables) for _ in blocks[variable]],
        *_origin(source.data[part.start : min(part.start + 4096, part.stop)]),
    )


def _mismatch(
    blocks: dict[str, list[tuple[str, str]]], stated_sizes: dict[str, int], variables: Sequence[str]
) -> str | None:
    for variable in variables:
        if variable not in blocks:
            return f"{quoted(variable)} has no block"
        if len(blocks[variable]) != stated_sizes[variable]:
            return f"the block of {quoted(variable)} does not have the size that it states"
    if strangers := stated_sizes.keys() - set(variables):
        return f"{quoted(min(strangers))} is not a variable"
    return None


def _origin(head: bytes) -> tuple[str | None, bool | None, str | None]:
    if match := _APPROXIMATE_ORIGIN.search(head):
        return match[1].decode(), match[3] == b"sums", match[2].decode()
    if match := _OUR_ORIGIN.search(head):
        return match[1].decode(), match[2] == b"block sums", None
    if match := _ERODE_ORIGIN.search(head):
        return match[1].decode().lower(), None, None
    return None, None, None
