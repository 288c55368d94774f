"""The client for one bridge, with a typed method for each action in docs/protocol.md.

It knows nothing of config entries, entities or features.
"""

from .address import DEFAULT_PORT, Address
from .connection import CALL_TIMEOUT_S, ZERO_KEY
from .errors import BridgeError, NoRowError, RefusedError, WrongKeyError
from .link import CANVAS_PIXEL_BYTES, MOST_PHASE_LIGHTS, Action, Link
from .messages import (
    EffectClock,
    Formula,
    FormulaInputs,
    Own,
    OwnKind,
    Phases,
    Probe,
    Signal,
    Status,
    WholeState,
    Wifi,
    Wipe,
)
from .states import CommandValues, LightState, State

__all__ = [
    "CALL_TIMEOUT_S",
    "CANVAS_PIXEL_BYTES",
    "DEFAULT_PORT",
    "MOST_PHASE_LIGHTS",
    "ZERO_KEY",
    "Action",
    "Address",
    "BridgeError",
    "CommandValues",
    "EffectClock",
    "Formula",
    "FormulaInputs",
    "LightState",
    "Link",
    "NoRowError",
    "Own",
    "OwnKind",
    "Phases",
    "Probe",
    "RefusedError",
    "Signal",
    "State",
    "Status",
    "WholeState",
    "Wifi",
    "Wipe",
    "WrongKeyError",
]
