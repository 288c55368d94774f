"""The access point's one page, and reading what a browser sends."""

from micropython import const

MOST_BYTES = const(2048)  # A longer request is refused.

_PAGE = """HTTP/1.0 %s\r
Content-Type: text/html; charset=utf-8\r
Cache-Control: no-store\r
Content-Security-Policy: default-src 'none'; style-src 'unsafe-inline'\r
\r
<!doctype html><html lang=en><meta name=viewport content="width=device-width">%s
<title>Wi-Fi</title><style>body{font:18px sans-serif;max-width:24em;margin:auto;padding:1em}
input,button{font:inherit;display:block;box-sizing:border-box;width:100%%;padding:.5em}</style>
<h1>%s</h1><p role=status>%s</p>%s"""
_FORM = """<form method=post action=/>
<p><label>Network name (2.4 GHz)
<input name=ssid value="%s" required autocapitalize=none autocorrect=off></label>
<p><label>Password, if it has one<input name=password type=password></label>
<p><button>Join</button></form>"""
_RELOAD = '<meta http-equiv=refresh content="5;url=/">'


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")


def page(status: str, bridge: str, news: str, ssid: "str | None") -> bytes:
    """Return an HTTP response. If `ssid` is None, the page has no form and reloads itself."""
    head, form = (_RELOAD, "") if ssid is None else ("", _FORM % _escaped(ssid))
    return (_PAGE % (status, head, bridge, _escaped(news), form)).encode()


def _unquoted(text: bytes) -> bytes:
    first, *escapes = text.replace(b"+", b" ").split(b"%")
    for part in escapes:
        if len(part) < 2 or part[:2].strip(b"0123456789abcdefABCDEF"):
            raise ValueError
        first += bytes((int(part[:2].decode(), 16),)) + part[2:]
    return first


def _header(head: bytes, name: bytes) -> bytes:
    at = head.find(b"\r\n" + name + b":")
    return b"" if at < 0 else head[at + len(name) + 3 : head.find(b"\r\n", at + 2)].strip()


def fields_of(request: bytes) -> "dict[bytes, bytes] | None":
    """Return what was posted, or None if more is to come. Raises ValueError for a bad request."""
    if len(request) > MOST_BYTES:
        raise ValueError
    end = request.find(b"\r\n\r\n")
    if end < 0:
        return None
    if request.startswith(b"GET "):
        return {}
    head, body = request[: end + 2].lower(), request[end + 4 :]
    size = _header(head, b"content-length")
    if not (request.startswith(b"POST / ") and size.isdigit() and len(size) <= 3):
        raise ValueError
    # Another site's page, open on the same phone, must not be able to post here.
    if _header(head, b"origin") not in (b"", b"http://" + _header(head, b"host")):
        raise ValueError
    if len(body) < int(size.decode()):
        return None
    fields = {}
    for pair in body[: int(size.decode())].split(b"&", 1):
        name, value = pair.split(b"=", 1)
        if name not in (b"ssid", b"password") or b"&" in value:
            raise ValueError
        fields[name] = _unquoted(value)
    return fields
