"""Saying what is wrong with a pasted file."""

import importlib
from typing import Any

try:
    _Base: Any = importlib.import_module("homeassistant.exceptions").ServiceValidationError
except ImportError:
    _Base = ValueError


class FileError(_Base):  # type: ignore[misc]
    """A file is refused. `translation_key` names the reason, and the placeholders give details.

    Where Home Assistant is installed, this is a ServiceValidationError, so that an action shows it
    translated. Anywhere else it is a ValueError.
    """

    def __init__(self, reason: str, value: object, **details: object) -> None:
        texts = {name: str(each)[:80] for name, each in {"value": value, **details}.items()}
        if _Base is ValueError:
            super().__init__(reason, texts)
            self.translation_key, self.translation_placeholders = reason, texts
        else:
            super().__init__(
                translation_domain="brighttek",
                translation_key=reason,
                translation_placeholders=texts,
            )
