"""What other formats have no place for, as JSON in a comment or an annotation."""

import json
from dataclasses import asdict, replace

from idol.language.emitter import FORMAT_VERSION
from idol.listing import BlockListing
from idol.model import Model
from idol.support.errors import InputError
from idol.support.reporting import note


def extras_text(model: Model) -> str:
    content = {
        "format": FORMAT_VERSION,
        "variables": list(model.variables),
        "original_names": list(model.original_names),
        "partition": list(map(list, model.partition)),
        "listing": model.listing and asdict(model.listing),
    }
    return json.dumps(content, separators=(",", ":"))


def with_extras(model: Model, text: str) -> Model:
    """The model with its recorded extras, if they fit: another tool may have changed the model."""
    try:
        content = json.loads(text)
        if content["format"] > FORMAT_VERSION:
            raise InputError("a later release of lumpkit wrote this file; upgrade to read it")
        count, listing = len(model.variables), content["listing"] and BlockListing(**content["listing"])
        texts, owners = [*content["original_names"]], listing.owners if listing else []
        texts += [*listing.members, *listing.original_names] if listing else []
        listed = [member for block in content["partition"] for member in block]
        is_sound = (
            content["variables"] == list(model.variables)
            and len(content["original_names"]) == count
            and all(type(each) is str for each in texts)
            and all(content["partition"])
            and len(set(listed)) == len(listed)
            and all(type(each) is int and 0 <= each < count for each in [*listed, *owners])
            and (not listing or len(listing.members) == len(listing.owners) == len(listing.original_names))
            and (not listing or len(set(listing.owners)) == count)
        )
    except (ValueError, TypeError, KeyError, RecursionError):
        is_sound = False
    if not is_sound:
        message = "lumpkit's record of its partition and blocks does not fit the model, and is ignored"
        note(message, model.path)
        return model
    partition = tuple(content["partition"])
    return replace(model, original_names=content["original_names"], partition=partition, listing=listing)
