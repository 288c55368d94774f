"""Questions on the terminal. The answers may also come through a pipe, a line each."""

from __future__ import annotations

import getpass
import sys

from ..errors import CommandError
from ..integration import wifi_rules


def line(prompt: str, otherwise: str, hidden: bool = False) -> str:
    try:
        answer = getpass.getpass(prompt) if hidden and sys.stdin.isatty() else input(prompt)
    except EOFError:
        raise CommandError(f"Nobody answered. {otherwise}") from None
    except UnicodeDecodeError:
        raise CommandError("The answer is not UTF-8. Check the terminal's encoding.") from None
    # Spaces may belong to a name or a password; Windows' line ends and byte-order marks do not.
    return answer.rstrip("\r").removeprefix("\ufeff")


def confirm(question: str) -> None:
    if line(f"{question} [y/N] ", "Nothing was changed.").strip().lower() not in ("y", "yes"):
        raise CommandError("Nothing was changed.")


def pick(question: str, options: dict[str, str], otherwise: str) -> str:
    for number, (name, about) in enumerate(options.items(), 1):
        print(f"  {number}. {name}  {about}")
    answer = line(f"{question} ", otherwise).strip()
    if not (answer.isdecimal() and 1 <= int(answer) <= len(options)):
        raise CommandError(f"That is none of them. {otherwise}")
    return list(options)[int(answer) - 1]


def wifi(ssid: str | None) -> dict[str, str]:
    """Return the settings for a network."""
    otherwise = "The bridge needs a Wi-Fi network and its password."
    if ssid is None:
        ssid = line("Wi-Fi network (2.4 GHz): ", otherwise)
    password = line("Wi-Fi password (hidden; empty for an open network): ", otherwise, hidden=True)
    try:
        mistakes = wifi_rules.mistakes(ssid, password)
    except UnicodeEncodeError:
        raise CommandError(
            "The name or password is not UTF-8. Check the terminal's encoding."
        ) from None
    if "ssid" in mistakes:
        size = len(ssid.encode())
        raise CommandError(f"A network's name has 1 to 32 bytes, and this one has {size}.")
    if "password" in mistakes:
        raise CommandError("A Wi-Fi password has 8 to 63 characters, or 64 hex digits.")
    return {"ssid": ssid, "password": password}
