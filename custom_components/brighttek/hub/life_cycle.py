"""The life cycle that all features share, and keeping their failures away from the lights."""

import asyncio
import contextlib
from collections import defaultdict
from collections.abc import Awaitable, Callable, Coroutine, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, cast

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.util.hass_dict import HassKey

from ..client import BridgeError
from ..const import DOMAIN, LOGGER
from . import issues

if TYPE_CHECKING:
    from .hub import Hub

_PREPARED: HassKey[set[str]] = HassKey(f"{DOMAIN}_prepared_features")
_PREPARING: HassKey[defaultdict[str, asyncio.Lock]] = HassKey(f"{DOMAIN}_preparing_features")


class FeatureFailedError(HomeAssistantError):
    """Tells the user that a feature has failed, and so cannot do what was asked."""

    def __init__(self, name: str) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key=f"{name}_failed")


class HubFeature:
    """One feature on one bridge. A subclass overrides the steps that it needs.

    If a step raises, or something that was given to `spawn` or `on_dispatch` does, the feature
    stops on this bridge until its entry is reloaded. A BridgeError does not count as a failure,
    because `on_connected` will be called again.
    """

    name: ClassVar[str]  # The repair and the error both have the translation key `<name>_failed`.

    def __init__(self, hub: "Hub") -> None:
        self.hub = hub
        self._cleanups: list[CALLBACK_TYPE] = []
        self._tasks: set[asyncio.Task[None]] = set()

    @classmethod
    async def prepare(cls, hass: HomeAssistant) -> None:
        """Load what all bridges share. This is not called again once it has succeeded."""

    def on_start(self) -> None:
        """The entry is being set up. The hub knows its chains, but has not connected yet."""

    def on_connected(self) -> None:
        """The bridge has connected, runs its layout and has reported all its states."""

    def on_state(self, key: int) -> None:
        """The state of one of the bridge's entities has changed or gone."""

    def on_layout_changed(self) -> None:
        """The entry was edited, or a small board has moved to another row of its table."""

    def on_stop(self) -> None:
        """The entry is being unloaded, or the feature has failed."""

    @classmethod
    async def on_entry_removed(cls, hass: HomeAssistant, entry_id: str) -> None:
        """Forget what is stored for an entry that the user has deleted."""

    def spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """Run something in the background until it ends or the feature stops."""

        async def guarded_work() -> None:
            with self.guard():
                await work

        task = self.hub.spawn(guarded_work())
        if not task.done():
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
        return task

    def on_dispatch(self, topic: str, listener: Callable[..., None]) -> None:
        """Listen to Home Assistant's dispatcher until the feature stops."""

        @callback
        def guarded_listener(*arguments: Any) -> None:
            with self.guard():
                listener(*arguments)

        self._cleanups.append(async_dispatcher_connect(self.hub.hass, topic, guarded_listener))

    @contextlib.contextmanager
    def guard(self) -> Iterator[None]:
        """Surround work for which nobody waits. Nothing that it raises gets out."""
        try:
            yield
        except BridgeError as error:
            LOGGER.debug("%s: %s was interrupted: %s", self.hub.mac, self.name, error)
        except Exception as error:
            self.hub.features.fail(type(self), error)

    def close(self) -> None:
        """Stop the feature with its listeners and its tasks."""
        for cleanup in self._cleanups:
            cleanup()
        for task in self._tasks:
            task.cancel()
        try:
            self.on_stop()
        except Exception:
            LOGGER.exception("The feature %s did not stop cleanly", self.name)


async def _prepare_once(hass: HomeAssistant, kind: type[HubFeature]) -> None:
    prepared = hass.data.setdefault(_PREPARED, set())
    async with hass.data.setdefault(_PREPARING, defaultdict(asyncio.Lock))[kind.name]:
        if kind.name not in prepared:
            await kind.prepare(hass)
            prepared.add(kind.name)


async def prepare_features(hass: HomeAssistant, kinds: Iterable[type[HubFeature]]) -> None:
    """Load what features share. Each entry that is set up retries those that fail here."""
    for kind in kinds:
        try:
            await _prepare_once(hass, kind)
        except Exception:
            LOGGER.exception("The feature %s could not be loaded", kind.name)


async def remove_entry_from_features(
    hass: HomeAssistant, entry_id: str, kinds: Iterable[type[HubFeature]]
) -> None:
    """Have each feature forget a deleted entry."""
    for kind in kinds:
        try:
            await _prepare_once(hass, kind)
            await kind.on_entry_removed(hass, entry_id)
        except Exception:
            LOGGER.exception("The feature %s could not forget a deleted bridge", kind.name)


class Features:
    """The features of one bridge that are working."""

    def __init__(self, hub: "Hub", on_failure: Callable[[], None]) -> None:
        self._hub = hub
        self._on_failure = on_failure
        self._working: dict[type[HubFeature], HubFeature] = {}
        self._failed: set[type[HubFeature]] = set()

    async def start(self, kinds: Iterable[type[HubFeature]]) -> None:
        """Start some features."""
        for kind in kinds:
            try:
                await _prepare_once(self._hub.hass, kind)
                self._working[kind] = kind(self._hub)
                self._working[kind].on_start()
            except Exception as error:
                self.fail(kind, error)

    @callback
    def stop(self) -> None:
        """Stop all features, and withdraw the repairs of those that failed."""
        while self._working:
            self._working.popitem()[1].close()
        for kind in self._failed:
            issues.report_feature(self._hub.hass, self._hub.entry, kind.name, has_failed=False)

    def tell(self, step: Callable[[HubFeature], None]) -> None:
        """Take every working feature through a step of its life cycle."""
        for feature in list(self._working.values()):
            with feature.guard():
                step(feature)

    def fail(self, kind: type[HubFeature], error: Exception) -> None:
        """Log a feature's error, stop the feature, and raise a repair."""
        hub = self._hub
        LOGGER.error("The feature %s failed on the bridge %s", kind.name, hub.mac, exc_info=error)
        self._failed.add(kind)
        issues.report_feature(hub.hass, hub.entry, kind.name, has_failed=True)
        if feature := self._working.pop(kind, None):
            feature.close()
            # An entity may be writing its state right now, so entities are told a moment later.
            hub.hass.loop.call_soon(self._on_failure)

    def get[F: HubFeature](self, kind: type[F]) -> F:
        """Return a feature for one of its own actions. Raises an error if it is not working."""
        if kind in self._working:
            return cast(F, self._working[kind])
        if kind in self._failed:
            raise FeatureFailedError(kind.name)
        raise HomeAssistantError(translation_domain=DOMAIN, translation_key=BridgeError.reason)

    def ask[F: HubFeature, T](self, kind: type[F], question: Callable[[F], T], default: T) -> T:
        """Return a feature's answer, or `default` if it fails. Plain lights ask in this way."""
        if feature := self._working.get(kind):
            with feature.guard():
                return question(cast(F, feature))
        return default

    async def run[F: HubFeature](self, kind: type[F], work: Callable[[F], Awaitable[None]]) -> None:
        """Let a feature take part in a plain light's command. Only a BridgeError gets out."""
        if feature := self._working.get(kind):
            try:
                await work(cast(F, feature))
            except BridgeError:
                raise
            except Exception as error:
                self.fail(kind, error)
