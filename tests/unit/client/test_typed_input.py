"""Addresses, keys and networks as people type them."""

import base64

import pytest

from custom_components.brighttek.client import ZERO_KEY, Address, wifi_rules
from custom_components.brighttek.client.pairing import clean_key

KEY = base64.b64encode(bytes(range(32))).decode()


@pytest.mark.parametrize(
    ("typed", "shown", "needs_mdns"),
    [
        (" 192.168.001.010\n", "192.168.1.10", False),
        ("192. 168. 1. 5 : 7000", "192.168.1.5:7000", False),
        ("<http://Brighttek-A1.local.:6053/path>", "brighttek-a1.local", True),
        ('"shelf"', "shelf", True),
        ("shelf.example", "shelf.example", False),
    ],
)
def test_an_address_is_read_and_shown_in_one_form(typed, shown, needs_mdns):
    address = Address.parse(typed)
    assert (str(address), address.needs_mdns, Address.parse(shown)) == (shown, needs_mdns, address)


@pytest.mark.parametrize(
    "typed", ["", "192.168.1", "192.168.1.256", "a:0", "a:65536", "a:b", "[::1]", "two words"]
)
def test_what_is_no_address_is_refused(typed):
    with pytest.raises(ValueError):  # noqa: PT011
        Address.parse(typed)


@pytest.mark.parametrize("typed", [KEY, f' "{KEY}"\n', KEY.rstrip("="), f"{KEY[:9]} {KEY[9:]}"])
def test_a_pasted_key_is_cleaned(typed):
    assert clean_key(typed) == KEY


@pytest.mark.parametrize("typed", ["", KEY[4:], KEY[:-2] + "!=", ZERO_KEY])
def test_what_is_no_key_is_refused(typed):
    with pytest.raises(ValueError):  # noqa: PT011
        clean_key(typed)


@pytest.mark.parametrize(
    ("ssid", "password", "wrong"),
    [
        ("Home", "", set()),
        ("é" * 16, "x" * 63, set()),
        ("Home", "aF" * 32, set()),
        ("", "x" * 7, {"ssid", "password"}),
        ("é" * 17, "x" * 64, {"ssid", "password"}),
    ],
)
def test_a_networks_name_and_password_are_measured_in_bytes(ssid, password, wrong):
    assert wifi_rules.mistakes(ssid, password).keys() == wrong
