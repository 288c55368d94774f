"""The action that says what this board can run."""

from ..board import chip
from ..layout import table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action
    from .actions import Context
    from .connection import Connection


def get_table(context: "Context", client: "Connection", request: str) -> "Action":
    yield
    return {"rows": None if chip.HAS_PSRAM else table.rows()}
