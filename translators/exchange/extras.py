"""What other formats have no place for, as JSON in a comment or an annotation."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from idol.language.emitter import FORMAT_VERSION
from idol.language.names import is_sink
from idol.listing import BlockListing, statements, with_statements
from idol.model import CoreModel
from idol.support.errors import InputError
from idol.support.reporting import note

_LISTING_KEYS = ("members", "original_names", "owners", "method", "sums", "epsilon")


def extras_text(model: CoreModel) -> str:
    content: dict[str, Any] = {
        "format": FORMAT_VERSION,
        "variables": list(model.variables),
        "original_names": list(model.original_names),
        "partition": [list(block) for block in model.partition],
        "listing": None,
    }
    if model.listing:
        content["listing"] = {key: getattr(model.listing, key) for key in _LISTING_KEYS}
        if lines := list(statements(model.listing, model.variables)):
            content["statements"] = lines
    return json.dumps(content, separators=(",", ":"), default=list)


def with_extras(model: CoreModel, text: str) -> CoreModel:
    """The model with its recorded extras, if they fit: another tool may have changed the model."""
    try:
        content = json.loads(text)
        if content["format"] > FORMAT_VERSION:
            raise InputError("a later release of lumpkit wrote this file; upgrade to read it")
        original_names = _original_names(content, model.variables)
        partition = _partition(content, model.variables)
        listing = _listing(content, model.variables)
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        message = "lumpkit's record of its partition and blocks does not fit the model, and is ignored"
        note(message, model.path)
        return model
    return replace(model, original_names=original_names, partition=partition, listing=listing)


def _original_names(content: dict[str, Any], variables: Sequence[str]) -> list[str]:
    names: list[str] = content["original_names"]
    _require(content["variables"] == list(variables))
    _require(len(names) == len(variables) and _are_texts(names))
    return names


def _partition(content: dict[str, Any], variables: Sequence[str]) -> tuple[list[int], ...]:
    blocks = tuple(content["partition"])
    members = [member for block in blocks for member in block]
    _require(all(blocks))
    _require(len(set(members)) == len(members) and _are_places(members, len(variables)))
    return blocks


def _listing(content: dict[str, Any], variables: Sequence[str]) -> BlockListing | None:
    if not content["listing"]:
        return None
    listing = BlockListing(**content["listing"])
    lines = content.get("statements", [])
    _require(len(listing.members) == len(listing.original_names))
    _require(_are_texts([*listing.members, *listing.original_names, *lines]))
    if listing.known_method is None or listing.known_method.has_blocks:
        _require(len(listing.owners) == len(listing.members) and _are_places(listing.owners, len(variables)))
        without_members = set(range(len(variables))).difference(listing.owners)
        _require(all(is_sink(variables[place]) for place in without_members))
    return with_statements(listing, lines, variables)


def _require(fits: bool) -> None:
    if not fits:
        raise ValueError


def _are_texts(values: Sequence[object]) -> bool:
    return all(type(each) is str for each in values)


def _are_places(values: Sequence[object], count: int) -> bool:
    return all(type(each) is int and 0 <= each < count for each in values)
