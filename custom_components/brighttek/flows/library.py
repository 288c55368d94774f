"""The steps of a bridge's settings that add, change and forget own effects and palettes."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from dataclasses import asdict
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.helpers.selector import (
    BooleanSelector,
    EntitySelector,
    ObjectSelector,
    ObjectSelectorConfig,
    TextSelector,
    TextSelectorConfig,
)

from ..features.library import built_in, defining
from ..features.library.store import LIBRARY, Effect, Library
from ..text import effect_names
from ..text.markdown import plain
from ..text.translated import Texts
from ..wled_files import wled_palette
from .chain.base import BACK, Input, goes_back
from .chain.selectors import choice

_LINES = TextSelector(TextSelectorConfig(multiline=True))
_ROWS = ObjectSelectorConfig(
    multiple=True,
    translation_key="colour_rows",
    fields={"color": {"required": True, "selector": {"color_rgb": {}}}},
)
# Every field is optional, or the browser would not go back without it.
_EFFECT = {
    "name": TextSelector(),
    "formula": _LINES,
    "palette": choice({name: name for name in built_in.PALETTES}),
    "a": EntitySelector(),
    "b": EntitySelector(),
}
_PALETTE = {"name": TextSelector(), "colors": ObjectSelector(_ROWS), "wled": _LINES}
_EXAMPLE = "glow = wave(x * 3 - t / 4)\npalette(noise(x * 2, t / 8), glow * glow)"


def _palette_fields(name: str, colours: list[str]) -> dict[str, Any]:
    if len(colours) > defining.MAX_COLOURS:
        return {"name": name, "wled": wled_palette.write(colours)}
    return {"name": name, "colors": [{"color": list(bytes.fromhex(each))} for each in colours]}


class LibrarySteps(OptionsFlow):
    """Each change is stored at once, for all bridges. None needs this one."""

    _opened: str | None = None  # This names the effect or palette that is being changed.

    @property
    def _library(self) -> Library:
        return self.hass.data[LIBRARY]

    def _form(
        self,
        step: str,
        fields: Mapping[str, Any],
        values: Mapping[str, Any] | None = None,
        errors: dict[str, str] | None = None,
        **details: str,
    ) -> ConfigFlowResult:
        schema = {vol.Optional(k): v for k, v in {**fields, BACK: BooleanSelector()}.items()}
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(schema), values),
            errors=errors,
            description_placeholders=details,
        )

    async def _menu(self, done: str = "", name: str = "") -> ConfigFlowResult:
        library, texts = self._library, await Texts.load(self.hass)
        options = ["add_effect"]
        options += ["pick_effect", "forget_effect"] if library.effects else []
        options += ["add_palette"]
        options += ["pick_palette", "forget_palette"] if library.palettes else []
        return self.async_show_menu(
            step_id="library",
            menu_options=[*options, "finish"],
            description_placeholders={
                "done": done and texts.sentence(done, name=plain(name)),
                "effects": str(len(library.effects)),
                "palettes": str(len(library.palettes)),
            },
        )

    async def async_step_library(self, user_input: Input = None) -> ConfigFlowResult:
        """Show what can be done, unless the library cannot be changed."""
        if LIBRARY not in self.hass.data or self._library.store.is_locked:
            return self.async_abort(reason="library_unavailable")
        return await self._menu()

    async def async_step_finish(self, user_input: Input = None) -> ConfigFlowResult:
        """Close the dialog."""
        return self.async_create_entry(data=self.config_entry.options)

    async def _define(
        self,
        step: str,
        fields: Mapping[str, Any],
        own: Collection[str],
        define: Callable[..., Awaitable[str]],
        user_input: dict[str, Any],
    ) -> ConfigFlowResult:
        if goes_back(user_input):
            return await self._menu()
        try:
            name = user_input.get("name", "")
            if (other := effect_names.find(name, own)) and other != self._opened:
                raise defining.Mistake("name", "own_name_in_use", name=other)
            name = await define(self.hass, **user_input | {"name": name})
        except defining.Mistake as mistake:
            message = (await Texts.load(self.hass)).message(mistake)
            return self._form(step, fields, user_input, {mistake.field: "mistake"}, message=message)
        return await self._menu("own_saved", name)

    async def _pick(
        self,
        step: str,
        names: Collection[str],
        user_input: Input,
        then: Callable[[str], Awaitable[ConfigFlowResult]],
    ) -> ConfigFlowResult:
        if goes_back(user_input):
            return await self._menu()
        if user_input and user_input.get("name") in names:
            return await then(user_input["name"])
        fields = {"name": choice({name: name for name in sorted(names, key=str.casefold)})}
        errors = None if user_input is None else {"name": "not_chosen"}
        return self._form(step, fields, None, errors)

    async def async_step_add_effect(self, user_input: Input = None) -> ConfigFlowResult:
        """Start from an example."""
        self._opened = None
        return self._form("effect", _EFFECT, {"formula": _EXAMPLE, "palette": Effect.palette})

    async def async_step_pick_effect(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which effect to change."""

        async def show(name: str) -> ConfigFlowResult:
            self._opened = name
            return self._form("effect", _EFFECT, asdict(self._library.effects[name]))

        return await self._pick("pick_effect", self._library.effects, user_input, show)

    async def async_step_effect(self, user_input: Input = None) -> ConfigFlowResult:
        """Take an effect."""
        given, own = {"formula": "", **(user_input or {})}, self._library.effects
        return await self._define("effect", _EFFECT, own, defining.define_effect, given)

    async def async_step_forget_effect(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which effect to forget."""

        async def forget(name: str) -> ConfigFlowResult:
            await self._library.forget(name, palette=False)
            return await self._menu("own_forgotten", name)

        return await self._pick("forget_effect", self._library.effects, user_input, forget)

    async def async_step_add_palette(self, user_input: Input = None) -> ConfigFlowResult:
        """Start with no colours."""
        self._opened = None
        return self._form("palette", _PALETTE)

    async def async_step_pick_palette(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which palette to change."""

        async def show(name: str) -> ConfigFlowResult:
            self._opened = name
            shown = _palette_fields(name, self._library.palettes[name])
            return self._form("palette", _PALETTE, shown)

        return await self._pick("pick_palette", self._library.palettes, user_input, show)

    async def async_step_palette(self, user_input: Input = None) -> ConfigFlowResult:
        """Take a palette."""
        given, own = user_input or {}, self._library.palettes
        return await self._define("palette", _PALETTE, own, defining.define_palette, given)

    async def async_step_forget_palette(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which palette to forget."""

        async def forget(name: str) -> ConfigFlowResult:
            await self._library.forget(name, effect=False)
            return await self._menu("own_forgotten", name)

        return await self._pick("forget_palette", self._library.palettes, user_input, forget)
