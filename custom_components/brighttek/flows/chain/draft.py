"""The flow's core: the draft's settings, the menu and saving."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import SOURCE_USER, SubentryFlowResult
from homeassistant.helpers.selector import SelectSelector

from ...client import BridgeError, Probe
from ...const import CONF_BUDGET, Kind
from ...hub import readable_chains
from ...leds import settings
from ...leds.catalogue import Endless
from ...leds.settings import Chain, SettingError
from ...leds.table import Feature, set_up_for
from ...text.translated import Texts
from . import forms, limits, selectors, summary
from .base import BaseFlow, Input, goes_back
from .refusals import ready_hub


class DraftFlow(BaseFlow):
    """The steps that every chain goes through."""

    _has_menu = False  # Once the menu has been shown, the forms offer to go back to it.
    _pending: Chain  # This version has passed the first form, and still needs its clock pins.
    _basics: Mapping[str, Any]

    @property
    def _has_draft(self) -> bool:
        return hasattr(self, "_draft")

    @property
    def _runs_endless(self) -> bool:
        return Feature.ENDLESS not in self._never if self._table else self._status.runs_endless

    def _withheld(self) -> frozenset[Feature]:
        """Return what is not offered. What a stored chain has stays, so it can be turned off."""
        return self._never - set_up_for(self._draft) if self._has_draft else self._never

    def _free_pins(self, *, for_power: bool = False) -> list[int]:
        taken: set[int | None] = {pin for chain in self._others for pin in chain.pins}
        if not for_power:
            taken |= {chain.power_pin for chain in self._others}
        return [pin for pin in self._status.pins if pin not in taken]

    def _pin_list(self, but: int | None = None) -> SelectSelector:
        return selectors.pins(
            (p for p in self._free_pins() if p != but), self._status.strapping_pins
        )

    def _new_id(self) -> int:
        chains = [*self._others, *([self._draft] if self._has_draft else [])]
        return settings.new_id(light_id for chain in chains for light_id in chain.ids)

    async def _back(self) -> SubentryFlowResult:
        await self._preview()
        return await self.async_step_menu()

    async def _start(self) -> bool:
        try:
            hub = await ready_hub(self._get_entry())
            await hub.trial.end()  # A dialog that was left open may still have a trial.
            self._status = await hub.link.status()
            self._table = await hub.link.table()
        except BridgeError:
            return False
        self._texts = await Texts.load(self.hass)
        return True

    async def async_step_user(self, user_input: Input = None) -> SubentryFlowResult:
        """Start a new chain."""
        if len(self._others) >= settings.MAX_CHAINS:
            return self.async_abort(reason="too_many_chains")
        if not await self._start():
            return self.async_abort(reason="cannot_connect")
        if not self._free_pins():
            return self.async_abort(reason="no_pins")
        return await self.async_step_basics()

    async def async_step_reconfigure(self, user_input: Input = None) -> SubentryFlowResult:
        """Start from a chain as it is."""
        if self._get_reconfigure_subentry().subentry_id not in readable_chains(self._get_entry()):
            return self.async_abort(reason="unreadable_chain")
        if not await self._start():
            return self.async_abort(reason="cannot_connect")
        assert self._stored
        self._draft, self._features = self._stored, self._stored_features
        return await self.async_step_menu()

    def _basics_form(
        self, values: Mapping[str, Any] | None, error: SettingError | None = None
    ) -> SubentryFlowResult:
        schema = forms.basics(self._pin_list(), self._withheld())
        board = summary.board(self._texts, self._status, self._table)
        return self._form("basics", schema, values, error, back=self._has_menu, board=board)

    async def async_step_basics(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask for the name, part, pin, length and supply."""
        if goes_back(user_input):
            return await self._back()
        draft = self._draft if self._has_draft else None
        if user_input is None:
            return self._basics_form(forms.fields_of(draft) if draft else None)
        self._basics = user_input
        try:
            chain = forms.with_basics(draft, user_input, self._new_id())
            if chain.bit_ns:
                self._check(replace(chain, clock_pins=()))
                if not (self._runs_endless or (draft and draft.bit_ns)):
                    raise SettingError("part_number", "needs_better_board", chip=self._status.chip)
                self._pending = self._with_clock_pins(chain)
                return await self.async_step_signal()
            await self._adopt(chain)
        except SettingError as error:
            return self._basics_form(user_input, error)
        return await self._after_basics()

    def _with_clock_pins(self, chain: Chain) -> Chain:
        free = [pin for pin in self._free_pins() if pin not in (chain.pin, chain.power_pin)]
        free.sort(key=lambda pin: (pin not in chain.clock_pins, pin in self._status.strapping_pins))
        if len(free) < 2:
            raise SettingError("part_number", "no_clock_pins")
        keep = set(free[:2]) == set(chain.clock_pins)
        return chain if keep else replace(chain, clock_pins=tuple(free[:2]))

    async def async_step_signal(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask for the clock pins and the data rate of an endless waveform."""
        if goes_back(user_input):
            return self._basics_form(self._basics)
        chain, refusal = self._pending, None
        if user_input is not None:
            try:
                await self._adopt(forms.with_waveform(chain, user_input))
                return await self._after_basics()
            except SettingError as error:
                refusal = error
            if refusal.reason in ("no_ring", "ring_beyond_table"):
                refusal.field = "rate_khz"
            elif refusal.field in ("part_number", "pixels"):
                return self._basics_form(self._basics, refusal)
        assert isinstance(chain.part.signal, Endless)
        schema = forms.waveform(chain.part.signal, self._pin_list(but=chain.pin))
        return self._form("signal", schema, user_input or forms.fields_of(chain), refusal)

    async def _after_basics(self) -> SubentryFlowResult:
        return await self.async_step_menu()

    async def async_step_menu(self, user_input: Input = None) -> SubentryFlowResult:
        """Show the advice, and what can be done next."""
        draft, self._has_menu = self._draft, True
        options = ["save", "basics", "further", "colour", "order", "length", "streaming"]
        options += [] if self._status.is_first_release else ["output", "shape"]
        if Feature.SHAPES in self._withheld():
            options.remove("shape")
        if self.source == SOURCE_USER and not (draft.part.order_confirmed or draft.order):
            options.insert(0, options.pop(options.index("order")))
        options += ["add_zone"] if len(draft.zones) < settings.MAX_ZONES else []
        options += ["pick_zone", "remove_zone"] if draft.zones else []
        shared_ma = self._get_entry().options.get(CONF_BUDGET, 0)
        details = summary.menu(
            self._texts, draft, self._stored, self._status.clock_step_ns, shared_ma
        )
        details |= {"outlook": self._outlook(), "restart": self._if_unlit("restart_on_save")}
        details["saving"] = self._if_unlit("saving_restarts") or self._texts.sentence("saving")
        return self.async_show_menu(
            step_id="menu", menu_options=options, description_placeholders=details
        )

    def _outlook(self) -> str:
        if not self._table:
            return ""
        before = self._stored_features if self._get_entry().subentries else frozenset()
        return limits.outlook(self._texts, self._features, before)

    def _if_unlit(self, sentence: str) -> str:
        return self._texts.sentence(sentence) if self._needs_restart else ""

    async def async_step_save_first(self, user_input: Input = None) -> SubentryFlowResult:
        """Stand in for a step that is of no use until the LEDs show the draft."""
        return self.async_show_menu(step_id="save_first", menu_options=["save", "menu"])

    async def _edit(
        self,
        step: str,
        schema: vol.Schema,
        change: Callable[[Chain, Mapping[str, Any]], Chain],
        user_input: Input,
        shown: Mapping[str, Any] | None = None,
        look: Callable[[Chain], Probe] | None = None,
    ) -> SubentryFlowResult:
        """Show a form, and go on to the menu once the bridge runs what it says.

        `look` gives what the LEDs then show.
        """
        if goes_back(user_input):
            return await self._back()
        details = {"last_pixel": str(self._draft.length - 1), "unlit": self._if_unlit("unlit")}
        if user_input is None:
            shown = forms.fields_of(self._draft) if shown is None else shown
            return self._form(step, schema, shown, None, back=True, **details)
        try:
            await self._adopt(change(self._draft, user_input), look)
        except SettingError as error:
            return self._form(step, schema, user_input, error, back=True, **details)
        return await self.async_step_menu()

    async def async_step_further(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask for the order, direction, behaviour and measured currents."""
        return await self._edit("further", forms.FURTHER, forms.with_further, user_input)

    async def async_step_colour(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask for the white trim, raw output and dithering."""
        if user_input is None:
            await self._preview(self._white(self._draft))
        return await self._edit(
            "colour", forms.COLOUR, forms.with_colour, user_input, look=self._white
        )

    async def async_step_streaming(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask which streams the chain accepts."""
        schema = forms.FIRST_STREAMING if self._status.is_first_release else forms.STREAMING
        schema = forms.without(schema, self._withheld())
        shown = forms.streaming_fields(self._draft)
        return await self._edit("streaming", schema, forms.with_streaming, user_input, shown)

    async def async_step_output(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask how the chain is sent to, and for the pin that switches its supply."""
        draft = self._draft
        for_power = (pin for pin in self._free_pins(for_power=True) if pin != draft.pin)
        power_list = selectors.pins(for_power, self._status.strapping_pins)
        schema = forms.output(
            bool(draft.bit_ns), self._pin_list(but=draft.pin), power_list, self._withheld()
        )
        return await self._edit("output", schema, forms.with_output, user_input)

    async def async_step_save(self, user_input: Input = None) -> SubentryFlowResult:
        """Store the chain: on the bridge first, which may still refuse. Its light is then on."""
        if goes_back(user_input):
            return await self._back()
        draft = self._draft
        try:
            hub = await self._run(draft, store=True)
        except SettingError as error:
            if error.field == "base":
                return self._form("save", vol.Schema({}), None, error)
            return self._basics_form(forms.fields_of(draft), error)
        with contextlib.suppress(BridgeError):  # The chain is stored even if this fails.
            await hub.settle()  # A light that came back with the layout may be on already.
            # If it is on already, turning it on again would light its dark zones.
            if not self._is_on(hub):
                await hub.command(Kind.LIGHT.key(draft.id), state=True)
        if self.source == SOURCE_USER:
            return self.async_create_entry(
                title=draft.name, data=draft.to_dict(), unique_id=str(draft.id)
            )
        return self.async_update_and_abort(
            self._get_entry(),
            self._get_reconfigure_subentry(),
            title=draft.name,
            data=draft.to_dict(),
            # Naming the reason makes Home Assistant show our text for it.
            reason="reconfigure_successful",
        )
