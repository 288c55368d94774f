"""The action that says what this board can run."""

from ..board import chip
from ..layout import table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action
    from ..layout.running import Layout
    from .clients import Clients


def get_table(layout: "Layout", clients: "Clients", request: str) -> "Action":
    yield
    return {"rows": None if chip.HAS_PSRAM else table.rows()}
