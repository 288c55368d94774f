"""The colour check and the length finder, which light pixels and ask what the user sees."""

from dataclasses import replace

import voluptuous as vol
from homeassistant.config_entries import SubentryFlowResult
from homeassistant.helpers.selector import SelectSelector, SelectSelectorConfig

from ..bridge import BridgeError
from ..leds.settings import MAX_PIXELS, Chain, SettingError
from . import forms
from .draft import DraftFlow, Input
from .trial import PROBE_S, TRIAL_S, explain, probe

_COLOURS = SelectSelectorConfig(options=["red", "green", "blue", "other"], translation_key="seen")
_SEEN = vol.Schema({vol.Required("seen"): SelectSelector(_COLOURS)})
_STRIDES = (100, 10, 1)
_DIM = 8000
_SPARE_MA = 20  # of the budget, for the lit pixels


class HelperSteps(DraftFlow):
    """Both work on a trial layout, so the current limit applies as ever."""

    _seen: str  # the colours so far, as R, G and B
    _long: Chain  # the longest version of the draft that can run
    _counted: int
    _round: int

    async def _after_basics(self) -> SubentryFlowResult:
        if "pixels" in self._basics:
            return await super()._after_basics()
        return await self.async_step_length()

    async def _light(self, chain: Chain, request: dict[str, object]) -> None:
        hub = await self._run(chain, PROBE_S if request["seconds"] else TRIAL_S)
        try:
            await hub.link.act("show_probe", request)
        except BridgeError as error:
            raise explain(error) from error

    async def _finish(self, chain: Chain) -> None:
        await self._light(chain, probe(chain.id, seconds=0))
        self._draft = chain

    async def async_step_order(self, user_input: Input = None) -> SubentryFlowResult:
        """Light the first, second and third colour on the wire in turn."""
        draft, refusal = self._draft, None
        if user_input is None:
            self._seen = ""
        elif user_input["seen"] == "other":
            refusal = SettingError("seen", "nothing_seen")
        elif (colour := user_input["seen"][0].upper()) in self._seen:
            self._seen, refusal = "", SettingError("seen", "seen_twice")
        else:
            self._seen += colour
        try:
            if len(self._seen) == 3:
                order, self._seen = self._seen, self._seen[:2]
                await self._finish(replace(draft, order=order))
                return await self.async_step_menu()
            channel = (draft.order or draft.part.order)[len(self._seen)]
            duties = tuple(_DIM * (colour == channel) for colour in "RGB")
            await self._light(draft, probe(draft.id, count=draft.pixels, duties=duties))
        except SettingError as error:
            refusal = error
        return self._form("order", _SEEN, None, refusal, round=str(len(self._seen) + 1))

    async def _longest(self) -> Chain:
        """Return the longest chain that the part, the budgets and the bridge's memory allow."""
        draft = self._draft
        affordable = int((draft.budget_ma - _SPARE_MA) / draft.part.idle_ma)
        pixels = max(1, min(draft.part.max_pixels or MAX_PIXELS, affordable))
        while True:
            chain = replace(draft, pixels=pixels, zones=(), reversed=False)
            try:
                await self._run(chain)
            except SettingError as error:
                if error.field != "pixels" or pixels == 1:
                    raise
                pixels = pixels * 3 // 4
            else:
                return chain

    async def async_step_length(self, user_input: Input = None) -> SubentryFlowResult:
        """Count hundreds, tens and ones: light every so many pixels, and ask how many are lit."""
        draft, refusal = self._draft, None
        try:
            if user_input is None:
                self._long, self._counted, self._round = await self._longest(), 0, 0
            else:
                self._counted += round(user_input["lit"]) * _STRIDES[self._round]
                self._round += 1
            if self._round == len(_STRIDES) and not self._counted:
                self._round, refusal = 0, SettingError("lit", "nothing_seen")
            if self._round == len(_STRIDES):
                await self._finish(draft)
                most = self._long.pixels
                if self._counted >= most < (draft.part.max_pixels or MAX_PIXELS):
                    refusal = SettingError("pixels", "may_be_longer", most=most)
                return self._basics_form(
                    forms.fields_of(draft) | {"pixels": self._counted}, refusal
                )
            stride = _STRIDES[self._round]
            first = self._counted + stride - 1
            lit = len(range(first, self._long.pixels, stride)[: 9 if self._round else None])
            request = probe(draft.id, min(first, self._long.pixels - 1), stride, lit, (_DIM,) * 3)
            await self._light(self._long, request)
        except SettingError as error:
            return self._basics_form(forms.fields_of(draft), error)
        schema = vol.Schema({vol.Required("lit"): forms.number(0, 9 if self._round else 20)})
        return self._form("length", schema, None, refusal, round=str(self._round + 1))
