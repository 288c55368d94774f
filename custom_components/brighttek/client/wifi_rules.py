"""What a network's name and password can be. The command line loads this file by itself."""

import re


def mistakes(ssid: str, password: str) -> dict[str, str]:
    """Return the key of an error for each field that no network can have."""
    errors = {}
    if not 0 < len(ssid.encode()) <= 32:
        errors["ssid"] = "bad_ssid"
    is_hex = re.fullmatch("[0-9a-fA-F]{64}", password)
    if password and not (8 <= len(password.encode()) <= 63 or is_hex):
        errors["password"] = "bad_password"
    return errors
