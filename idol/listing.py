"""What a reduced model records of its original, and the comments that hold it in a file.

The blocks are listed in ERODE's layout. What ERODE does not record follows them, one *statement* a line.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from itertools import repeat, zip_longest
from typing import NamedTuple
from urllib.parse import quote, unquote

import numpy as np

from idol.arrays.integers import packed
from idol.language.names import is_sink
from idol.methods import BDE, DEFAULT_METHOD, Method, recorded_method
from idol.support.errors import quoted
from idol.support.numbers import ONE, format_number, parse_number
from idol.support.reporting import note
from idol.support.source import Source

HEADING = "Comments associated to the species"

LinearForm = Mapping[str, Fraction]  # the coefficient of each of the original's variables that occurs

_PIECE = 4096  # members
_HEAD = 4096  # bytes at the top of a model, in which its origin is sought
_IN_FORMS = " +*/"  # written as they are, besides letters, digits and "_.-"
_COMMENT = r"[ \t]*(?://|#)"
# A heading, a size and a member, each on its line. One match takes all three if they follow each other.
_ENTRY = re.compile(
    rf"^(?:{_COMMENT}(\S+):[ \t]*$\n?)?"
    rf"(?:{_COMMENT}(?:Representative of block \(with ([0-9]{{1,12}})|(Singleton block)).*\n?)?"
    rf"(?:{_COMMENT}[ \t]+(\S+)(?:[ \t]+\( ?(.*?) ?\))?[ \t]*$\n?)?",
    re.MULTILINE,
)
_STATEMENT = re.compile(r"(?://|#)((?:Fixed parameters|Fixed initial values|(?:Variable|View) \S+ holds):.*)")
_OUR_ORIGIN = re.compile(rb"(?://|#) Quotient by (\w+); variables hold (representatives'|block|linear)")
_APPROXIMATE_ORIGIN = re.compile(
    rb"APPROXIMATE quotient by (\w+) with epsilon = ([\w./-]+); variables hold block (\w+)"
)
_ERODE_ORIGIN = re.compile(rb"(?://|#) ?Automatically generated from .* via (\w+)")


@dataclass(frozen=True)
class BlockListing:
    """The variables of the original model, block by block, and the quotient's variable for each.

    A linear lumping has no blocks: its ``owners`` are empty, and ``forms`` says what each variable holds.
    """

    members: Sequence[str]
    original_names: Sequence[str]
    owners: Sequence[int]
    method: str | None  # None where the file does not say
    sums: bool | None
    epsilon: str | None = None  # of an approximate reduction
    fixed_parameters: tuple[str, ...] = ()  # by true name: those that the reduction relies on
    fixed_initial: tuple[str, ...] = ()  # the quotient's variables whose initial values it relies on
    forms: Sequence[LinearForm] | None = None
    kept: Mapping[str, LinearForm] = field(default_factory=dict)  # the views that --keep added
    frees_the_rest: bool = False  # whether it is known to hold for all values of the other parameters

    def __post_init__(self) -> None:
        object.__setattr__(self, "owners", packed(self.owners))

    @property
    def known_method(self) -> Method | None:
        """The method that the file names. None if it names none, or one that lumpkit does not have."""
        if self.method is None:
            return None
        return recorded_method(self.method)

    @property
    def family(self) -> str | None:
        """The method by lumpkit's name for it, or else by the file's."""
        if self.known_method is None:
            return self.method
        return self.known_method.name

    @property
    def is_backward(self) -> bool:
        """Whether the members of a block are equal. A file that names no method is taken for the default."""
        if self.method is None:
            return DEFAULT_METHOD.is_backward
        return self.known_method is not None and self.known_method.is_backward

    @property
    def leaves_sums_open(self) -> bool:
        """Whether the variables may or may not hold sums. ERODE's BE writes either, and its BDE values."""
        return self.sums is None and self.method != BDE.name

    def equal_starts(self, variables: Sequence[str]) -> tuple[str, ...]:
        """The variables of a BDE quotient that stand for several, which must start equal."""
        if self.method is None or not self.is_backward:
            return ()
        merged = np.flatnonzero(np.bincount(self.owners) > 1).tolist()
        return tuple(variables[owner] for owner in merged)

    def renamed(self, variables: Mapping[str, str], views: Mapping[str, str]) -> "BlockListing":
        """The listing of the same quotient, once some of its variables and views have new names."""
        return replace(
            self,
            fixed_initial=tuple(variables.get(name, name) for name in self.fixed_initial),
            kept={views.get(name, name): form for name, form in self.kept.items()},
        )


class _Origin(NamedTuple):
    """What the head of a file says of the reduction that wrote it."""

    method: str | None = None
    sums: bool | None = None
    epsilon: str | None = None


def origin_comment(listing: BlockListing) -> str:
    if listing.method is None:
        return ""
    if listing.sums is None:
        return f"// Automatically generated from another model via {listing.method}\n"
    if listing.epsilon is not None:
        method = f"{listing.method} with epsilon = {listing.epsilon}"
        return f"// APPROXIMATE quotient by {method}; variables hold {_what_is_held(listing)}\n"
    return f"// Quotient by {listing.method}; variables hold {_what_is_held(listing)}\n"


def _what_is_held(listing: BlockListing) -> str:
    is_exact = listing.epsilon is None
    if is_exact and listing.forms:
        return "linear forms"
    if listing.sums:
        return "block sums"
    if is_exact:
        return "representatives' values"
    return "block means"


def listing_comments(listing: BlockListing, variables: Sequence[str]) -> Iterator[str]:
    """The comments, in pieces of many lines."""
    yield f"\n//{HEADING}\n"
    if listing.forms is not None:
        yield "//The variables of the original\n"
    yield from _member_comments(listing, variables)
    for statement in statements(listing, variables):
        yield f"//{statement}\n"
    yield "\n"


def _member_comments(listing: BlockListing, variables: Sequence[str]) -> Iterator[str]:
    """A line for each member, and a heading above the first of each block."""
    owners = np.asarray(listing.owners)
    is_first = np.diff(owners, prepend=-1) != 0
    size_if_first = np.where(is_first, np.bincount(owners)[owners], 0)
    remarks = {size: f"Representative of block (with {size} species)" for size in set(size_if_first.tolist())}
    remarks[1] = "Singleton block "
    for start in range(0, len(listing.members), _PIECE):
        rows = slice(start, start + _PIECE)
        lines = []
        for member, original in zip(listing.members[rows], listing.original_names[rows], strict=True):
            if original:
                lines.append(f"  // \t{member} ( {original} )\n")
            else:
                lines.append(f"  // \t{member}\n")
        if listing.forms is None:
            sizes = size_if_first[rows].tolist()
            for place, (owner, size) in enumerate(zip(listing.owners[rows], sizes, strict=True)):
                if size:
                    lines[place] = f"//{variables[owner]}:  \n  //{remarks[size]}\n{lines[place]}"
        yield "".join(lines)


def statements(listing: BlockListing, variables: Sequence[str]) -> Iterator[str]:
    """What the blocks do not show, as lines that ``with_statements`` reads."""
    for variable, form in zip(variables, listing.forms or (), strict=False):  # an added source holds none
        yield f"Variable {quote(variable)} holds: {quote(form_text(form), _IN_FORMS)}"
    for view, form in listing.kept.items():
        yield f"View {quote(view)} holds: {quote(form_text(form), _IN_FORMS)}"
    if listing.frees_the_rest or listing.fixed_parameters:
        yield " ".join(["Fixed parameters:", *map(quote, listing.fixed_parameters)])
    if listing.fixed_initial != listing.equal_starts(variables):
        yield " ".join(["Fixed initial values:", *map(quote, listing.fixed_initial)])


def with_statements(listing: BlockListing, lines: Iterable[str], variables: Sequence[str]) -> BlockListing:
    """The listing with what the lines state. Raises ValueError, with the reason, if they do not fit."""
    said = {}
    for line in lines:
        head, _, text = line.partition(":")
        said[head] = text.split()
    held: dict[str, dict[str, LinearForm]] = {"Variable": {}, "View": {}, "Fixed": {}}
    for head, words in said.items():
        kind, name, *last = head.split()
        if last == ["holds"]:
            held[kind][unquote(name)] = _parsed_form(words)

    variable_forms = held["Variable"]
    forms = None
    if lists_forms(listing.method):
        forms = [variable_forms.pop(name, {}) for name in variables]
    if variable_forms:
        raise ValueError(f"{quoted(min(variable_forms))} is not a variable")
    if forms is not None and not any(forms):
        raise ValueError("they do not say what the variables hold")

    fixed_initial = [*listing.equal_starts(variables), *map(unquote, said.get("Fixed initial values", ()))]
    return replace(
        listing,
        forms=forms,
        kept=held["View"],
        fixed_parameters=tuple(map(unquote, said.get("Fixed parameters", ()))),
        fixed_initial=tuple(dict.fromkeys(fixed_initial)),
        frees_the_rest="Fixed parameters" in said,
    )


def lists_forms(method_name: str | None) -> bool:
    """Whether a file that records this method lists linear forms in the place of blocks."""
    if method_name is None:
        return False
    method = recorded_method(method_name)
    return method is not None and not method.has_blocks


def form_text(form: LinearForm) -> str:
    """The form as a sum such as ``A - 2*B``."""
    return signed_sum(form.items())


def signed_sum(terms: Iterable[tuple[str, Fraction]]) -> str:
    text = " ".join(_term_lead(*value.as_integer_ratio()) + name for name, value in terms)
    if text.startswith("- "):
        return "-" + text.removeprefix("- ")
    return text.removeprefix("+ ")


@lru_cache(maxsize=256)
def _term_lead(numerator: int, denominator: int) -> str:
    """What stands before a term's name, such as "+ " or "- 2*"."""
    sign = "-" if numerator < 0 else "+"
    if abs(numerator) == denominator:
        return f"{sign} "
    return f"{sign} {format_number(Fraction(abs(numerator), denominator))}*"


def _parsed_form(words: list[str]) -> LinearForm:
    """The form that ``form_text`` wrote. Once the first term has its sign, signs and terms alternate."""
    if not words:
        return {}
    first, *rest = words
    if first.startswith("-"):
        words = ["-", first.removeprefix("-"), *rest]
    else:
        words = ["+", first, *rest]
    form = {}
    for sign, term in zip_longest(words[::2], words[1::2], fillvalue=""):
        number, star, name = term.rpartition("*")
        value = parse_number(number) if star else ONE
        if sign not in ("+", "-") or value is None or not name or unquote(name) in form:
            raise ValueError(f"{quoted(' '.join(words).removeprefix('+ '))} is not a linear form")
        if sign == "-":
            value = -value
        form[unquote(name)] = value
    return form


def read_listing(source: Source, part: slice, variables: Sequence[str]) -> BlockListing | None:
    """The listing, or None if there is none. One that does not fit the model is reported and left out."""
    start = source.data.rfind(HEADING.encode(), part.start, part.stop)
    if start < 0:
        return None
    text = source.data[start : part.stop].decode()
    origin = _origin(source.data[part.start : min(part.start + _HEAD, part.stop)])
    has_blocks = not lists_forms(origin.method)
    members, original_names, headings, stated_sizes = _entries(text, has_blocks)
    if has_blocks and not stated_sizes:  # ERODE also uses the heading for remarks alone
        return None
    try:
        owners = []
        if has_blocks:
            owners = _owners(headings, stated_sizes, variables)
        if owners != sorted(owners):
            order = np.argsort(owners, kind="stable").tolist()
            members = [members[row] for row in order]
            original_names = [original_names[row] for row in order]
        listing = BlockListing(members, original_names, sorted(owners), *origin)
        return with_statements(listing, _STATEMENT.findall(text), variables)
    except ValueError as problem:
        note(f"the blocks listed in its comments are ignored, because {problem}", source.path)
        return None


class _Entries(NamedTuple):
    members: list[str]
    original_names: list[str]
    headings: list[str]  # for each member, the one above it
    stated_sizes: dict[str, int]  # by heading


def _entries(text: str, has_blocks: bool) -> _Entries:
    """The members that the comments list: under headings that state a size, or before any heading."""
    found = _Entries([], [], [], {})
    members, original_names, headings, stated_sizes = found
    heading = ""
    for new_heading, size, singleton, member, original in _ENTRY.findall(text):
        heading = new_heading or heading
        if size or singleton:
            stated_sizes[heading] = int(size or 1)
        if has_blocks:
            is_in_list = heading in stated_sizes
        else:
            is_in_list = not heading
        if member and is_in_list:
            members.append(member)
            original_names.append(original)
            headings.append(heading)
    return found


def _owners(headings: list[str], stated_sizes: dict[str, int], variables: Sequence[str]) -> list[int]:
    """The variable that each heading names, if the blocks fit the model and their stated sizes."""
    count = len(variables)
    place_of = dict(zip(variables, range(count), strict=True))
    owners = list(map(place_of.get, headings, repeat(count)))  # past the end for an unknown heading
    sizes = np.bincount(owners, minlength=count)[:count]
    stated = np.fromiter(map(stated_sizes.get, variables, repeat(0)), np.int64, count)
    for place in np.flatnonzero((sizes == 0) | (sizes != stated)).tolist():
        if not sizes[place] and not is_sink(variables[place]):  # ERODE adds its sink after it reduces
            raise ValueError(f"{quoted(variables[place])} has no block")
        if sizes[place] != stated[place]:
            raise ValueError(f"the block of {quoted(variables[place])} does not have the size that it states")
    if len(stated_sizes) > np.count_nonzero(stated):
        strangers = stated_sizes.keys() - place_of.keys()
        if strangers:
            raise ValueError(f"{quoted(min(strangers))} is not a variable")
    return owners


def _origin(head: bytes) -> _Origin:
    if match := _APPROXIMATE_ORIGIN.search(head):
        method, epsilon, held = match.groups()
        return _Origin(method.decode(), held == b"sums", epsilon.decode())
    if match := _OUR_ORIGIN.search(head):
        method, held = match.groups()
        return _Origin(method.decode(), held != b"representatives'")
    if match := _ERODE_ORIGIN.search(head):
        return _Origin(match[1].decode().lower())
    return _Origin()
