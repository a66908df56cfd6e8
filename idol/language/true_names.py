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
    if find(data, TRUE_NAME_MARK.lstrip().encode(), part.start, part.stop) < 0:  # far faster than the pattern
        return {}
    true_names = {}
    for comment in _COMMENT.finditer(data, part.start, part.stop):
        line_start = data.rfind(b"\n", 0, comment.start()) + 1
        if line := _NAMING_LINE.fullmatch(data, line_start, comment.start()):
            name = line[1].decode()
            true_names[name] = unquote(comment[1].decode())
    return true_names


def restored(model: CoreModel) -> CoreModel:
    """The model under its true names, for variables that ERODE misreads and views that no grammar takes.

    The same goes for the parameters ``time`` and ``pi``. Other renamed parameters keep both of their names.
    """
    if not model.true_names:
        return model
    taken = {*model.variables, *model.parameters, *model.symbols}
    new_names = {}
    new_views = {}
    still_renamed = {}
    for name, true_name in model.true_names.items():
        restorable = MISREAD_VARIABLES if name in model.index else SIMULATOR_WORDS
        if name in model.views and not is_plain_name(true_name) and true_name.isprintable():
            new_views[name] = true_name
        elif name in taken and true_name not in taken and true_name in restorable:
            new_names[name] = true_name
            taken.add(true_name)
        else:
            still_renamed[name] = true_name
    original_names = list(model.original_names)
    for name, true_name in new_names.items():
        variable = model.index.get(name)
        if variable is not None and original_names[variable] == true_name:
            original_names[variable] = ""  # it would only repeat the name
    model = renamed(model, new_names, new_views)
    return replace(model, original_names=original_names, true_names=still_renamed)
