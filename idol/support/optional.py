"""Libraries that only some jobs need."""

from importlib import import_module
from typing import Any

from idol.support.errors import LumpkitError


def required(module: str, requirement: str | None = None) -> Any:
    """The module, imported. If it is missing, the error says what to install."""
    try:
        return import_module(module)
    except ImportError:
        raise LumpkitError(f"this needs {module}: pip install {requirement or module}") from None
