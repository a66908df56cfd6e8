"""The public function ``parse``."""

import codecs
from typing import Unpack

from idol.support.errors import InputError
from idol.support.source import decode_source
from lumpkit.api.read import read
from lumpkit.inputs.loading import ReadOptions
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
    # The mark overrules an encoding that XML declares.
    return read(decode_source("<text>", codecs.BOM_UTF8 + text.encode(errors="replace"), None), **options)
