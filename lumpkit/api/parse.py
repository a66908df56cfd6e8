"""The public function ``parse``."""

import codecs
from typing import Unpack

from idol.support.errors import InputError
from idol.support.source import decode_source
from lumpkit.inputs.loading import ReadOptions, as_public, load
from lumpkit.results.model import Model
from translators.networks.network import Network


def parse(text: str, **options: Unpack[ReadOptions]) -> Network | Model:
    """Read a network or a model from text. The result and the options are those of `read` for such a file.

    Examples
    --------
    >>> parse("source,target\\nAnn,Bo\\nBo,Cy")
    <Network 'text': 3 nodes, 1 layers>
    """
    if not isinstance(text, str):
        raise InputError(f"parse takes text, not {type(text).__name__!r}; read takes files and objects")
    content = codecs.BOM_UTF8 + text.encode(errors="replace")  # the mark overrules what XML declares
    source = decode_source("<text>", content, None)
    return as_public(load(source, options))
