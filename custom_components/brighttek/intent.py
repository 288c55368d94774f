"""Assist's intents for effects and palettes. Their sentences are in custom_sentences/."""

import asyncio
import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.components.light import ATTR_EFFECT, ATTR_EFFECT_LIST, EFFECT_OFF
from homeassistant.const import (
    ATTR_ENTITY_ID,
    ATTR_OPTION,
    SERVICE_SELECT_OPTION,
    SERVICE_TURN_ON,
    STATE_ON,
    STATE_UNAVAILABLE,
    Platform,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import intent
from homeassistant.helpers.entity_platform import async_get_platforms

from .const import DOMAIN
from .entity import BrighttekEntity
from .text.numbers import invalid

_NUMBERS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_NO_EFFECT = (EFFECT_OFF, "none", "solid")  # These are our word, ESPHome's and WLED's.
_LEAST_LIKENESS = 0.85
type _Choices = dict[str, str]  # This maps an entity's id to the name that it is sent.


async def async_setup_intents(hass: HomeAssistant) -> None:
    """Register the intents."""
    for handler in (_SetEffect(), _StopEffect(), _SetPalette()):
        intent.async_register(hass, handler)


def _as_heard(name: str) -> str:
    """Drop what speech does not carry: case, accents, punctuation, spaces and spelling."""
    plain = unicodedata.normalize("NFKD", name.casefold().replace("&", " and "))
    words = re.sub(r"^\s*(the|my|our)\s+", "", plain).split()
    text = "".join(str(_NUMBERS.index(word)) if word in _NUMBERS else word for word in words)
    return re.sub(r"[\W_]", "", text).replace("colour", "color") or name


def _choose(spoken: str, offers: Mapping[str, Iterable[str]]) -> _Choices:
    """Find the one name that is closest to what was said, and who offers it in which spelling."""
    known: defaultdict[str, _Choices] = defaultdict(dict)
    for entity_id, names in offers.items():
        for name in sorted(names, key=lambda name: name.casefold() == spoken.casefold()):
            known[_as_heard(name)][entity_id] = name
    heard = _as_heard(spoken)
    # "Christmas 2" is spelt much like "Christmas 1", but is never a mishearing of it.
    alike = [name for name in known if re.findall(r"\d+", name) == re.findall(r"\d+", heard)]
    closest = difflib.get_close_matches(heard, alike, 1, _LEAST_LIKENESS)
    return known[closest[0]] if closest else {}


def _effects(light: State) -> list[str]:
    return list(light.attributes.get(ATTR_EFFECT_LIST) or ())


def _withheld(hass: HomeAssistant, entity_id: str) -> list[str]:
    """Return the names that one of our entities does not offer, and can say why not."""
    entities = (platform.entities.get(entity_id) for platform in async_get_platforms(hass, DOMAIN))
    return [name for e in entities if isinstance(e, BrighttekEntity) for name in e.withheld()]


def _endings(lights: Iterable[State]) -> _Choices:
    """Return what ends the effect of each light that shows one. No light is turned on by that."""
    return {
        light.entity_id: ending
        for light in lights
        if light.state == STATE_ON
        and (light.attributes.get(ATTR_EFFECT) or EFFECT_OFF).casefold() not in _NO_EFFECT
        for ending in reversed(_effects(light))
        if ending.casefold() in _NO_EFFECT
    }


class _Handler(intent.IntentHandler):
    """Finds the exposed lights of a name or an area, and gives them or their selects a name."""

    domain, action, field = Platform.LIGHT, SERVICE_TURN_ON, ATTR_EFFECT
    marker: type[vol.Marker] = vol.Required

    def __init__(self) -> None:
        self.platforms = {Platform.LIGHT}

    @property
    def slot_schema(self) -> dict[Any, Any]:
        """Return the slots."""
        places = map(vol.Optional, ("name", "area", "preferred_area_id"))
        return dict.fromkeys((self.marker("choice"), *places), intent.non_empty_string)

    def choose(self, hass: HomeAssistant, lights: list[State], spoken: str, place: str) -> _Choices:
        """Return what to send to whom, or raise an error that Assist will say."""
        raise NotImplementedError

    async def async_handle(self, intent_obj: intent.Intent) -> intent.IntentResponse:
        """Carry the intent out, or say why not."""
        hass, response = intent_obj.hass, intent_obj.create_response()
        slots = {k: v["value"] for k, v in self.async_validate_slots(intent_obj.slots).items()}
        place = slots.get("name") or slots.get("area")
        if not place:
            raise intent.IntentHandleError("A light's name or an area is needed")
        wanted = intent.MatchTargetsConstraints(
            name=slots.get("name"),
            area_name=slots.get("area"),
            domains={Platform.LIGHT},
            assistant=intent_obj.assistant,
        )
        nearby = intent.MatchTargetsPreferences(area_id=slots.get("preferred_area_id"))
        found = intent.async_match_targets(hass, wanted, nearby)
        if not found.is_match:
            raise intent.MatchFailedError(found, wanted, nearby)
        try:
            if not (lights := [s for s in found.states if s.state != STATE_UNAVAILABLE]):
                raise invalid("spoken_unavailable", place)
            choices = self.choose(hass, lights, slots.get("choice", "").strip(), place)
            await self._send(intent_obj, choices)
        except HomeAssistantError as error:
            response.async_set_error(intent.IntentResponseErrorCode.FAILED_TO_HANDLE, str(error))
            return response
        kind = intent.IntentResponseTargetType.ENTITY
        changed = [state for entity_id in choices if (state := hass.states.get(entity_id))]
        response.async_set_results(
            [intent.IntentResponseTarget(s.name, kind, s.entity_id) for s in changed]
        )
        response.async_set_speech_slots({"choice": next(iter(choices.values()))})
        return response

    async def _send(self, intent_obj: intent.Intent, choices: _Choices) -> None:
        """Make one call for each spelling, since lights that share a call run in step."""
        calls = (
            intent_obj.hass.services.async_call(
                self.domain,
                self.action,
                {ATTR_ENTITY_ID: [e for e in choices if choices[e] == name], self.field: name},
                blocking=True,
                context=intent_obj.context,
            )
            for name in set(choices.values())
        )
        await asyncio.gather(*calls)


class _SetEffect(_Handler):
    intent_type = "BrighttekSetEffect"
    description = "Starts an effect, whose name is the choice, on a light or an area's lights"

    def choose(self, hass: HomeAssistant, lights: list[State], spoken: str, place: str) -> _Choices:
        if _as_heard(spoken) in _NO_EFFECT:
            return _StopEffect().choose(hass, lights, "", place)
        offers = {s.entity_id: _effects(s) + _withheld(hass, s.entity_id) for s in lights}
        if choices := _choose(spoken, offers):
            return choices
        raise invalid("spoken_unknown_effect", spoken, place=place)


class _StopEffect(_Handler):
    intent_type = "BrighttekStopEffect"
    description = "Ends any effect, or only the chosen one, on a light or an area's lights"
    marker = vol.Optional

    def choose(self, hass: HomeAssistant, lights: list[State], spoken: str, place: str) -> _Choices:
        if spoken:
            showing = {s.entity_id: [s.attributes.get(ATTR_EFFECT) or ""] for s in lights}
            named = _choose(spoken, showing)
            lights = [light for light in lights if light.entity_id in named]
        if choices := _endings(lights):
            return choices
        raise invalid("spoken_not_showing" if spoken else "spoken_no_effect", spoken, place=place)


class _SetPalette(_Handler):
    intent_type = "BrighttekSetPalette"
    description = "Sets the palette, whose name is the choice, of a light or an area's lights"
    domain, action, field = Platform.SELECT, SERVICE_SELECT_OPTION, ATTR_OPTION

    def choose(self, hass: HomeAssistant, lights: list[State], spoken: str, place: str) -> _Choices:
        registry = er.async_get(hass)
        offers = {}
        for light in lights:
            if (entry := registry.async_get(light.entity_id)) and entry.platform == DOMAIN:
                unique_id = entry.unique_id.removesuffix("light") + "palette"
                entity_id = registry.async_get_entity_id(Platform.SELECT, DOMAIN, unique_id)
                if entity_id and (select := hass.states.get(entity_id)):
                    options = select.attributes.get("options", ())
                    offers[entity_id] = [*options, *_withheld(hass, entity_id)]
        if choices := _choose(spoken, offers):
            return choices
        raise invalid("spoken_unknown_palette", spoken, place=place)
