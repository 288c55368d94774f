"""The steps that give a chain its shape."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import SubentryFlowResult
from homeassistant.helpers.selector import (
    BooleanSelector,
    TextSelector,
    TextSelectorConfig,
)

from ...client import Probe
from ...leds.settings import Chain, SettingError
from ...leds.shape import CORNERS, KINDS, Shape
from ...wled_files import ledmap
from ...wled_files.errors import FileError
from . import selectors
from .base import Input, goes_back
from .draft import DraftFlow

_KIND = vol.Schema({vol.Required("kind"): selectors.translated("shape", KINDS)})
_SKIP = {vol.Optional("skip"): selectors.number(0, None)}
_WIDTH = {vol.Optional("width"): selectors.number(1, None)}
_FORMS: dict[str, dict[Any, Any]] = {
    "line": {**_SKIP, vol.Optional("mirrored"): BooleanSelector()},
    "matrix": {
        **_WIDTH,
        vol.Optional("serpentine"): BooleanSelector(),
        vol.Required("corner"): selectors.translated("corner", CORNERS),
        vol.Optional("vertical"): BooleanSelector(),
        **_SKIP,
    },
    "map": {
        vol.Optional("map"): TextSelector(TextSelectorConfig(multiline=True)),
        **_WIDTH,
        **_SKIP,
    },
}


def _counts(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: selectors.whole(fields, name) if name in fields else 0 for name in ("skip", "width")
    }


def _shown(shape: Shape, kind: str) -> dict[str, Any]:
    shown = asdict(shape) | {"map": ledmap.write(shape) if shape.map else None}
    return shown | {"width": (kind == "matrix" and shape.width) or None}


class ShapeSteps(DraftFlow):
    """Asks for the kind of shape, and then for what that kind needs."""

    def _start_of(self, chain: Chain) -> Probe:
        """Return some pixels that show whether a shape is right."""
        if chain.shape.kind != "matrix":
            return self._white(chain, 0, (chain.length - 1) // 3)
        rows = math.ceil(chain.length / chain.shape.width / 2)
        return replace(self._white(chain), count=rows, step=chain.shape.width)

    async def async_step_shape(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask for the kind."""
        if goes_back(user_input):
            return await self._back()
        if user_input is None:
            return self._form("shape", _KIND, {"kind": self._draft.shape.kind})
        return await self._ask(user_input["kind"], None)

    def _map(self, chain: Chain, fields: Mapping[str, Any]) -> Shape:
        counts = _counts(fields)
        skip = counts["skip"]
        try:
            shape = ledmap.read(fields.get("map", ""), chain.pixels - skip, counts["width"])
        except FileError as error:
            raise SettingError("map", "mistake", message=self._texts.message(error)) from error
        return replace(shape, skip=skip)

    async def _ask(self, kind: str, user_input: Input) -> SubentryFlowResult:
        def change(chain: Chain, fields: Mapping[str, Any]) -> Chain:
            if kind == "map":
                return replace(chain, shape=self._map(chain, fields))
            return replace(chain, shape=Shape(kind=kind, **{**fields, **_counts(fields)}))

        schema, shown = vol.Schema(_FORMS[kind]), _shown(self._draft.shape, kind)
        return await self._edit(kind, schema, change, user_input, shown, self._start_of)

    async def async_step_line(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask what to skip, and whether to mirror."""
        return await self._ask("line", user_input)

    async def async_step_matrix(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask for the width and the wiring."""
        return await self._ask("matrix", user_input)

    async def async_step_map(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask for the text of one of WLED's ledmap.json files."""
        return await self._ask("map", user_input)
