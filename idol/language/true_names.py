"""Reading the ``// true name:`` comments, with which a written file records what had to be renamed."""

import re
from dataclasses import replace
from urllib.parse import unquote

from idol.arrays.spans import find
from idol.language.names import MISREAD_VARIABLES, SIMULATOR_WORDS, TRUE_NAME_MARK, is_plain_name
from idol.language.renaming import renamed
from idol.model import CoreModel

_COMMENT = re.compile(rb"(?m)%b([!-~]+)[ \t]*$" % TRUE_NAME_MARK.encode())
# A bracket outside quotes marks a reaction, whose comment is about its label.
_NAMING_LINE = re.compile(rb'(?://@)?[ \t]*(\w++)(?:"[^"]*"|[^\["]++)*+')


def read_true_names(data: bytes, part: slice) -> dict[str, str]:
    """Each name that has such a comment in that part of the file, with its true name."""
    if find(data, TRUE_NAME_MARK.lstrip().encode(), part.start, part.stop) < 0:
        return {}
    true_names = {}
    for comment in _COMMENT.finditer(data, part.start, part.stop):
        if line := _NAMING_LINE.fullmatch(data, data.rfind(b"\n", 0, comment.start()) + 1, comment.start()):
            true_names[line[1].decode()] = unquote(comment[1].decode())
    return true_names


def restored(model: CoreModel) -> CoreModel:
    """The model under its true names, for variables that ERODE misreads and views that no grammar takes.

    The same goes for the parameters ``time`` and ``pi``. Other renamed parameters keep both of their names.
    """
    if not model.true_names:
        return model
    taken = {*model.variables, *model.parameters, *model.symbols}
    names, views = {}, {}
    for name, true in model.true_names.items():
        misread = MISREAD_VARIABLES if name in model.index else SIMULATOR_WORDS
        if name in model.views and not is_plain_name(true) and true.isprintable():
            views[name] = true
        elif name in taken and true not in taken and true in misread:
            names[name] = true
            taken.add(true)
    return replace(
        renamed(model, names, views),
        original_names=[
            "" if names.get(name) == original else original
            for name, original in zip(model.variables, model.original_names, strict=True)
        ],
        true_names={
            name: true for name, true in model.true_names.items() if name not in names and name not in views
        },
    )
