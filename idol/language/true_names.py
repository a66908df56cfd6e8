"""Reading the ``// true name:`` comments, with which a written file records what had to be renamed."""

import re
from dataclasses import replace
from urllib.parse import unquote

from idol.arrays.spans import find
from idol.language.names import MISREAD_VARIABLES, SIMULATOR_WORDS, TRUE_NAME_MARK, is_plain_name
from idol.language.renaming import renamed
from idol.model import Model

# The bracket rules out a reaction, whose comment is about its label.
_COMMENTED = re.compile(
    rb'(?m)^(?://@)?[ \t]*(\w+)\b(?:"[^"\n]*"|[^\n\["])*%b([!-~]+)[ \t]*$' % TRUE_NAME_MARK.encode()
)


def read_true_names(data: bytes, part: slice) -> dict[str, str]:
    """Each name that has such a comment in that part of the file, with its true name."""
    if find(data, TRUE_NAME_MARK.lstrip().encode(), part.start, part.stop) < 0:
        return {}
    pairs = _COMMENTED.findall(data, part.start, part.stop)
    return {name.decode(): unquote(true.decode()) for name, true in pairs}


def restored(model: Model) -> Model:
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
