"""What all steps share: the draft, showing a form, and showing the draft on the LEDs."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import SOURCE_USER, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.core import callback
from homeassistant.helpers.selector import BooleanSelector

from ...client import BridgeError, LightState, NoRowError, Probe, Status
from ...const import Kind
from ...hub import Hub, chain_of, readable_chains
from ...leds import profile, settings
from ...leds.settings import Chain, SettingError
from ...leds.table import Feature, Row, Table, known, set_up_for
from ...leds.timing import TimingError
from ...text.translated import Texts
from . import limits
from .refusals import NeedsRestartError, explain, ready_hub

type Input = dict[str, Any] | None

BACK = "back"


def goes_back(user_input: Input) -> bool:
    """Return whether a form is left without its changes. Takes that field out of the input."""
    return bool(user_input and user_input.pop(BACK, False))


class BaseFlow(ConfigSubentryFlow):
    """Holds the draft of a chain, and tries it on the bridge."""

    _status: Status
    _table: Table | None  # Only a board without PSRAM has a table.
    _texts: Texts
    _draft: Chain
    _features: frozenset[Feature]  # These are the features of the draft's row in that table.
    _needs_restart = False  # This is true if the LEDs can show the draft only after a restart.
    _tried: Hub | None = None  # This is the hub on which this dialog has a trial running.

    @property
    def _others(self) -> list[Chain]:
        own = self.context.get("subentry_id")
        return [chain for key, chain in readable_chains(self._get_entry()).items() if key != own]

    @property
    def _stored(self) -> Chain | None:
        return None if self.source == SOURCE_USER else chain_of(self._get_reconfigure_subentry())

    @property
    def _stored_features(self) -> frozenset[Feature]:
        return known(self._status.features or ())

    @property
    def _never(self) -> frozenset[Feature]:
        """Return what no row of the board's table lists."""
        return frozenset(Feature) - self._table.features if self._table else frozenset()

    def _form(
        self,
        step: str,
        schema: vol.Schema,
        values: Mapping[str, Any] | None = None,
        error: SettingError | None = None,
        *,
        back: bool = True,
        **details: str,
    ) -> SubentryFlowResult:
        errors = None
        if error:
            errors = {error.field if error.field in schema.schema else "base": error.reason}
        if back:  # Home Assistant gives a form only one button, so going back is a switch.
            schema = schema.extend({vol.Optional(BACK): BooleanSelector()})
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(schema, values),
            errors=errors,
            description_placeholders=details | (error.details if error else {}),
        )

    def _check(self, chain: Chain) -> None:
        # Home Assistant's own Rename takes any name, which must not stand in an edit's way.
        stored = self._stored
        is_named_anew = not stored or stored.name != chain.name
        settings.check_chain(chain, self._others, self._status.pins, with_name=is_named_anew)

    def _need(self, chain: Chain) -> Row:
        """Return what a layout asks of the table, less what the stored one already runs without."""
        need = Row.of([*self._others, chain])
        excused = known(fault.removeprefix("not_listed:") for fault in self._status.faults)
        return need._replace(features=need.features - excused)

    def _no_row(self, chain: Chain) -> SettingError:
        assert self._table
        return limits.refusal(self._texts, self._table, self._status.chip, self._need(chain))

    async def _run(self, chain: Chain, *, store: bool = False) -> Hub:
        """Have the bridge run a version of the chain. Raises SettingError."""
        stored = self._stored
        if (set_up_for(chain) - (set_up_for(stored) if stored else set())) & self._never:
            raise self._no_row(chain)
        self._check(chain)
        try:
            return await self._send(chain, store=store)
        except NeedsRestartError:
            if not (self._tried and chain == stored):
                raise
        # What this dialog tried is in the stored chain's way. Ending the trial restarts the bridge.
        await self._tried.trial.end(self.flow_id)
        return await self._send(chain, store=store)

    async def _send(self, chain: Chain, *, store: bool) -> Hub:
        try:
            hub = await ready_hub(self._get_entry())
            chains = [*self._others, chain]
            layout = hub.layout(chains)
            if store:
                await hub.trial.store(layout)
            else:
                # A small board may lack the memory for any trial, and restarts after each.
                is_stored = bool(hub.status and hub.status.layout == layout.digest)
                is_stored = is_stored and bool(self._table) and hub.runs(chain.id)
                await hub.trial.run(layout, self.flow_id, is_stored=is_stored)
        except TimingError as error:
            step = self._status.clock_step_ns
            raise SettingError("part_number", "no_timing", step=step) from error
        except NoRowError as error:
            if error.code == "no_ring" and Feature.ENDLESS not in self._never:
                raise SettingError("pixels", "ring_beyond_table", chip=self._status.chip) from error
            raise self._no_row(chain) from error
        except BridgeError as error:
            raise explain(error) from error
        hub.keep_states_of(chains)
        self._tried = None if store else hub
        return hub

    async def _light(self, chain: Chain, probe: Probe) -> None:
        """Run a version of the chain, and light some of its pixels. Raises SettingError."""
        hub = await self._run(chain)
        try:
            await hub.trial.show(chain.id, probe)
        except BridgeError as error:
            raise explain(error) from error

    def _white(self, chain: Chain, first: int = 0, last: int | None = None) -> Probe:
        """Return the chain's trimmed white, at a quarter of full duty, on some or all pixels."""
        gains = profile.profile(chain, self._status.clock_step_ns)["gains"] or (65535,) * 3
        end = chain.length if last is None else last + 1
        return Probe(end - first, [gain // 4 for gain in gains], first)

    def _is_on(self, hub: Hub) -> bool:
        state = hub.states.get(Kind.LIGHT.key(self._draft.id))
        return isinstance(state, LightState) and state.on

    async def _show(self, hub: Hub, probe: Probe | None) -> None:
        """Light the running draft with a probe. Without one, a light that is off gets white."""
        draft = self._draft
        if not (probe or self._is_on(hub)):
            probe = self._white(draft)
        # The settings are valid even if the LEDs cannot show them.
        with contextlib.suppress(BridgeError):
            await hub.trial.show(draft.id, probe)

    async def _adopt(
        self, chain: Chain, look: Callable[[Chain], Probe | None] | None = None
    ) -> None:
        """Make a version the draft, and show it unless that takes a restart.

        `look` gives what the LEDs then show. Raises SettingError if the bridge cannot run it.
        """
        try:
            hub = await self._run(chain)
        except NeedsRestartError as error:
            self._draft, self._features, self._needs_restart = chain, error.features, True
            return
        assert hub.status
        self._draft, self._needs_restart = chain, False
        self._features = known(hub.status.features or ())
        await self._show(hub, look(chain) if look else None)

    async def _preview(self, probe: Probe | None = None) -> None:
        """Run and light the draft. If that fails, the next change or saving says why."""
        if probe or self._draft != self._stored:
            with contextlib.suppress(SettingError):
                await self._adopt(self._draft, lambda _: probe)
        elif self._tried:
            await self._tried.trial.end(self.flow_id)

    @callback
    def async_remove(self) -> None:
        """Undo what was only tried."""
        if self._tried:
            self._tried.spawn(self._tried.trial.end(self.flow_id))
