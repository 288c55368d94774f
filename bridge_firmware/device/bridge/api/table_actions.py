"""The action that says what this board can run."""

from ..board import chip
from ..small import table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action
    from .connection import Connection
    from .context import Context


def get_table(context: "Context", client: "Connection", request: str) -> "Action":
    yield
    return {"rows": None if chip.HAS_PSRAM else table.rows()}
