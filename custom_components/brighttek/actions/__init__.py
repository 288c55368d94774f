"""The integration's actions."""

import asyncio
from functools import partial

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import service

from ..const import DOMAIN
from ..leds.table import Feature
from . import library, paint, pictures, signals, solder_test, wipes
from .targets import where_listed


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for_lights = partial(
        service.async_register_batched_platform_entity_service,
        hass,
        DOMAIN,
        entity_domain=Platform.LIGHT,
    )
    drawing = asyncio.Lock()
    for name, (schema, artist) in paint.ACTIONS.items():
        draw = where_listed(Feature.PAINTING, partial(paint.paint, drawing, artist))
        for_lights(name, schema=schema, func=draw)
    save = where_listed(Feature.PAINTING, partial(pictures.save, asyncio.Lock()))
    for_lights("save_picture", schema=pictures.SCHEMA, func=save)
    for_lights("solder_test", schema=solder_test.SCHEMA, func=solder_test.solder_test)
    for_lights("wipe", schema=wipes.SCHEMA, func=where_listed(Feature.WIPES, wipes.wipe))
    show = where_listed(Feature.SIGNALS, signals.show_signal)
    for_lights("show_signal", schema=signals.SHOW_SCHEMA, func=show)
    for_lights("clear_signal", schema=signals.CLEAR_SCHEMA, func=signals.clear_signal)

    for_admins = partial(service.async_register_admin_service, hass, DOMAIN)
    for_admins("define_effect", library.define_effect, library.EFFECT_SCHEMA)
    for_admins("define_palette", library.define_palette, library.PALETTE_SCHEMA)
    for_admins("forget", library.forget, library.FORGET_SCHEMA)
