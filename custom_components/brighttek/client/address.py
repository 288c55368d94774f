"""A bridge's address, from whatever people paste."""

import re
from typing import NamedTuple, Self
from urllib.parse import urlsplit

DEFAULT_PORT = 6053
_HOST = re.compile(r"[a-z0-9_]([a-z0-9_-]{0,62})(\.[a-z0-9_][a-z0-9_-]{0,62})*")


class Address(NamedTuple):
    """A host and a port. Bridges speak IPv4 only."""

    host: str
    port: int = DEFAULT_PORT

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a name or an IP address, alone, with a port or in a URL. Raises ValueError."""
        text = text.strip(" \t\r\n\u00a0\u200b\ufeff\"'<>")
        text = re.sub(r"\s*([.:])\s*", r"\1", text)
        url = urlsplit(text if "//" in text else f"//{text}")
        host = (url.hostname or "").rstrip(".")
        if not _HOST.fullmatch(host) or url.port == 0:
            raise ValueError(text)
        if re.fullmatch(r"[\d.]+", host):
            # Resolvers would read 010 as octal, and 192.168.1 as 192.168.0.1.
            numbers = [int(part) for part in host.split(".")]
            if len(numbers) != 4 or max(numbers) > 255:
                raise ValueError(text)
            host = ".".join(map(str, numbers))
        return cls(host, url.port or DEFAULT_PORT)

    @property
    def needs_mdns(self) -> bool:
        """Return whether the name is one that only multicast DNS may know."""
        return self.host.endswith(".local") or "." not in self.host

    def __str__(self) -> str:
        """Return the address as it would be typed."""
        return self.host if self.port == DEFAULT_PORT else f"{self.host}:{self.port}"
