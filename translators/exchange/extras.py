"""What other formats have no place for, as JSON in a comment or an annotation."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from idol.language.emitter import FORMAT_VERSION
from idol.language.names import is_sink
from idol.listing import BlockListing, statements, with_statements
from idol.methods import LINEAR
from idol.model import CoreModel
from idol.support.errors import InputError
from idol.support.reporting import note

_LISTING_KEYS = ("members", "original_names", "owners", "method", "sums", "epsilon")


def extras_text(model: CoreModel) -> str:
    listing = model.listing
    content = {
        "format": FORMAT_VERSION,
        "variables": list(model.variables),
        "original_names": list(model.original_names),
        "partition": list(map(list, model.partition)),
        "listing": listing and {key: getattr(listing, key) for key in _LISTING_KEYS},
    }
    if listing and (lines := list(statements(listing, model.variables))):
        content["statements"] = lines
    return json.dumps(content, separators=(",", ":"), default=list)


def with_extras(model: CoreModel, text: str) -> CoreModel:
    """The model with its recorded extras, if they fit: another tool may have changed the model."""
    try:
        content = json.loads(text)
        if content["format"] > FORMAT_VERSION:
            raise InputError("a later release of lumpkit wrote this file; upgrade to read it")
        count, names, partition = len(model.variables), content["original_names"], content["partition"]
        listed = [member for block in partition for member in block]
        _require(content["variables"] == list(model.variables) and len(names) == count and _are_texts(names))
        _require(all(partition) and len(set(listed)) == len(listed) and _are_places(listed, count))
        listing = _listing(content, model.variables) if content["listing"] else None
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        message = "lumpkit's record of its partition and blocks does not fit the model, and is ignored"
        note(message, model.path)
        return model
    return replace(model, original_names=names, partition=tuple(partition), listing=listing)


def _listing(content: dict[str, Any], variables: Sequence[str]) -> BlockListing:
    listing, lines = BlockListing(**content["listing"]), content.get("statements", [])
    members, names, owners = listing.members, listing.original_names, listing.owners
    _require(len(members) == len(names) and _are_texts([*members, *names, *lines]))
    if listing.method != LINEAR.name:
        _require(len(owners) == len(members) and _are_places(owners, len(variables)))
        _require(all(is_sink(variables[each]) for each in set(range(len(variables))).difference(owners)))
    return with_statements(listing, lines, variables)


def _require(fits: bool) -> None:
    if not fits:
        raise ValueError


def _are_texts(values: Sequence[object]) -> bool:
    return all(type(each) is str for each in values)


def _are_places(values: Sequence[object], count: int) -> bool:
    return all(type(each) is int and 0 <= each < count for each in values)
