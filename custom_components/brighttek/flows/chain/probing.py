"""The colour check and the length finder, which light pixels and ask what the user sees."""

from dataclasses import replace
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import SubentryFlowResult
from homeassistant.helpers.selector import SelectSelector, SelectSelectorConfig

from ...client import Probe
from ...leds.settings import MAX_PIXELS, Chain, SettingError
from ...leds.shape import Shape
from ...leds.table import Row
from . import forms, selectors
from .base import Input, goes_back
from .draft import DraftFlow
from .refusals import NeedsRestartError

_COLOURS = SelectSelectorConfig(options=["red", "green", "blue", "other"], translation_key="seen")
_SEEN = vol.Schema({vol.Optional("seen"): SelectSelector(_COLOURS)})
_STRIDES = (100, 10, 1)
_DIM = 8000
_SPARE_MA = 20  # This much of the budget is left for the pixels that are lit.


class ProbingSteps(DraftFlow):
    """Both use a trial layout, so the current limit still applies."""

    _seen: str  # These are the colours that were seen so far, as R, G and B.
    _long: Chain  # This is the longest version of the draft that can run.
    _is_held_short = False  # This is true if a longer one could run after a restart.
    _last: int  # This is the furthest pixel that is known to exist.
    _round: int

    async def _after_basics(self) -> SubentryFlowResult:
        if "pixels" in self._basics:
            return await super()._after_basics()
        return await self.async_step_length()

    async def async_step_order(self, user_input: Input = None) -> SubentryFlowResult:
        """Light the first, second and third colour on the wire in turn."""
        if goes_back(user_input):
            return await self._back()
        draft, refusal = self._draft, None
        if user_input is None:
            self._seen = ""
        elif "seen" not in user_input:
            refusal = SettingError("seen", "not_chosen")
        elif user_input["seen"] == "other":
            refusal = SettingError("seen", "nothing_seen")
        elif (colour := user_input["seen"][0].upper()) in self._seen:
            self._seen, refusal = "", SettingError("seen", "seen_twice")
        else:
            self._seen += colour
        try:
            if len(self._seen) == 3:
                order, self._seen = self._seen, self._seen[:2]
                await self._adopt(replace(draft, order=order))
                return await self.async_step_menu()
            channel = (draft.order or draft.part.order)[len(self._seen)]
            duties = tuple(_DIM * (colour == channel) for colour in "RGB")
            await self._light(draft, Probe(draft.length, duties))
        except NeedsRestartError:
            self._needs_restart = True
            return await self.async_step_save_first()
        except SettingError as error:
            refusal = error
        return self._form("order", _SEEN, None, refusal, round=str(len(self._seen) + 1))

    def _lengths(self, chain: Chain) -> list[int]:
        """Return the lengths that the part, the budget and each row allow, the longest first."""
        affordable = int((chain.budget_ma - _SPARE_MA) / chain.part.idle_ma)
        most = max(1, min(chain.part.max_pixels or MAX_PIXELS, affordable))
        totals = self._table.limits("pixels", self._need(chain)) if self._table else []
        taken = Row.of(self._others).pixels
        lengths = {min(most, total - taken) for total in totals if total > taken}
        return sorted(lengths or {most}, reverse=True)

    def _countable_stored(self) -> Chain | None:
        """Return the stored chain, if a small board can count on it, which takes no trial."""
        stored, draft = self._stored, self._draft
        is_same = self._table and stored and (stored.pin, stored.part) == (draft.pin, draft.part)
        return stored if stored and is_same and stored.shape == Shape() else None

    async def _light_from_start(self, probe: Probe) -> None:
        """Light pixels that are counted from the start of the wire."""
        if self._long.reversed:
            last = probe.first + probe.step * (probe.count - 1)
            probe = replace(probe, first=self._long.pixels - 1 - last)
        await self._light(self._long, probe)

    async def _longest(self) -> Chain:
        """Return the longest chain that the part, the budgets and the bridge's memory allow."""
        bare = replace(self._draft, zones=(), reversed=False, shape=Shape())
        lengths, self._is_held_short = self._lengths(bare), False
        pixels, stored = lengths[0], self._countable_stored()
        while True:
            if stored and stored.pixels >= pixels:
                await self._run(stored)
                return stored
            chain = replace(bare, pixels=pixels)
            try:
                await self._run(chain)
            except NeedsRestartError:
                self._is_held_short = True
                pixels = max((length for length in lengths if length < pixels), default=0)
                if not (pixels or stored):
                    raise
            except SettingError as error:
                if error.field != "pixels" or pixels == 1:
                    raise
                pixels = pixels * 3 // 4
            else:
                return chain

    def _count(self, fields: dict[str, Any]) -> SettingError | None:
        """Take a round's answer. Returns what is wrong with it."""
        if "lit" not in fields:
            return SettingError("lit", "not_counted")
        if not float(fields["lit"]).is_integer():
            return SettingError("lit", "not_whole")
        if not fields["lit"]:
            self._last = self._round = 0
            return SettingError("lit", "nothing_seen")
        self._last += (int(fields["lit"]) - 1) * _STRIDES[self._round]
        self._round += 1
        return None

    async def _offer_length(self) -> SubentryFlowResult:
        draft, most, refusal = self._draft, self._long.pixels, None
        pixels = min(self._last + 1, most)
        await self._light_from_start(self._white(draft, 0, pixels - 1))
        if pixels == most < (draft.part.max_pixels or MAX_PIXELS):
            refusal = SettingError("pixels", "may_be_longer", most=most)
            if self._is_held_short and (longest := self._lengths(draft)[0]) > most:
                refusal = SettingError("pixels", "count_after_save", most=most, longest=longest)
        return self._basics_form(forms.fields_of(draft) | {"pixels": pixels}, refusal)

    async def async_step_length(self, user_input: Input = None) -> SubentryFlowResult:
        """Count hundreds, tens and ones: light every so many pixels, and ask how many are lit.

        Each round starts at a pixel that is known to be there, so that something is always lit.
        """
        if goes_back(user_input):
            return await self._back() if self._has_menu else self._basics_form(self._basics)
        refusal = None
        try:
            if user_input is None:
                self._long, self._last, self._round = await self._longest(), 0, 0
            else:
                refusal = self._count(user_input)
            if self._round == len(_STRIDES):
                return await self._offer_length()
            stride, most = _STRIDES[self._round], 10 if self._round else MAX_PIXELS // 100 + 1
            first = min(self._last, self._long.pixels - 1)
            lit = len(range(first, self._long.pixels, stride)[:most])
            await self._light_from_start(Probe(lit, (_DIM,) * 3, first, stride))
        except NeedsRestartError:
            return await self.async_step_save_first()
        except SettingError as error:
            return self._basics_form(forms.fields_of(self._draft), error)
        schema = vol.Schema({vol.Optional("lit"): selectors.number(0, most)})
        return self._form("length", schema, None, refusal, round=str(self._round + 1))
