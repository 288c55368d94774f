"""Starting a Home Assistant that is on loopback only and past its onboarding, and talking to it."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import json
import time
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

import aiohttp

from ..errors import CommandError

_RESTART_EXIT_CODE = 100
# Without default_config nothing scans the network or announces itself on it.
_CONFIGURATION = """\
homeassistant:
  name: Brighttek demo
  auth_providers:
    - type: trusted_networks
      trusted_networks: [127.0.0.1/32]
      allow_bypass_login: true
    - type: homeassistant
  country: GB
  time_zone: UTC
  unit_system: metric
# Home Assistant always loads its camera support, and logs errors if two system packages are absent.
ffmpeg:
  ffmpeg_bin: "true"
logger:
  default: warning
  logs:
    homeassistant.components.camera.img_util: critical
conversation:
history:
energy:
automation: !include automations.yaml
scene: !include scenes.yaml
script: !include scripts.yaml
"""


def _store(config: Path, key: str, version: tuple[int, int], data: dict[str, Any]) -> None:
    content = {"version": version[0], "minor_version": version[1], "key": key, "data": data}
    (config / ".storage" / key).write_text(json.dumps(content))


def _prepare(config: Path, port: int) -> None:
    (config / ".storage").mkdir(parents=True, exist_ok=True)
    if not (config / "configuration.yaml").exists():
        for name in ("automations", "scenes", "scripts"):
            (config / f"{name}.yaml").touch()
        # The steps left out would set up integrations that reach for the internet.
        _store(config, "onboarding", (4, 1), {"done": ["core_config", "analytics", "integration"]})
        (config / "configuration.yaml").write_text(_CONFIGURATION)
    http = {
        "server_host": ["127.0.0.1"],
        "server_port": port,
        "cors_allowed_origins": [],
        "use_x_forwarded_for": False,
        "trusted_proxies": [],
        "login_attempts_threshold": -1,
        "ip_ban_enabled": False,
        "ssl_profile": "modern",
        "use_x_frame_options": True,
        "created_at": "2026-01-01T00:00:00+00:00",
        "error": None,
        "error_message": None,
    }
    _store(config, "http", (2, 2), {"stable": http, "pending": None, "yaml_migration_done": True})


class HomeAssistant:
    """A running Home Assistant, through its REST and WebSocket APIs."""

    def __init__(
        self, python: str, config: Path, port: int, session: aiohttp.ClientSession
    ) -> None:
        self._python = python
        self.config = config
        self.url = f"http://127.0.0.1:{port}"
        self.token = ""
        self.process: asyncio.subprocess.Process
        self._session = session
        self._ids = itertools.count(1)

    async def start(self) -> None:
        with (self.config / "console.log").open("wb") as log:
            self.process = await asyncio.create_subprocess_exec(
                *(
                    self._python,
                    "-P",
                    "-m",
                    "homeassistant",
                    "--skip-pip",
                    "--config",
                    str(self.config),
                ),
                cwd=self.config,
                stdin=asyncio.subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                # This keeps Ctrl-C from reaching it, so that we can stop it in good order.
                start_new_session=True,
            )

    async def run_on(self) -> None:
        """Start it again whenever it is told to restart. Returns when it is told to stop."""
        while await self.process.wait() == _RESTART_EXIT_CODE:
            await self.start()
        if self.process.returncode:
            raise CommandError(f"Home Assistant failed. See {self.config / 'console.log'}")

    async def rest(self, path: str, body: dict[str, Any] | None = None) -> Any:
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else None
        method = "GET" if body is None else "POST"
        async with self._session.request(
            method, self.url + path, json=body, headers=headers
        ) as reply:
            reply.raise_for_status()
            return await reply.json()

    async def ask(self, kind: str, **fields: Any) -> Any:
        """Send one WebSocket command, and return its result."""
        async with self._session.ws_connect(f"{self.url}/api/websocket") as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": self.token})
            await socket.receive_json()
            await socket.send_json({"id": next(self._ids), "type": kind, **fields})
            answer = await socket.receive_json()
        if not answer["success"]:
            raise CommandError(f"Home Assistant refused {kind}: {answer['error']['message']}")
        return answer["result"]

    async def pause(self, deadline: float, waiting_for: str) -> None:
        """Sleep a moment in a polling loop, or give up."""
        if self.process.returncode is not None or time.monotonic() > deadline:
            log = self.config / "console.log"
            raise CommandError(f"Home Assistant did not get as far as {waiting_for}. See {log}")
        await asyncio.sleep(0.2)

    async def log_in(self) -> None:
        client = {"client_id": f"{self.url}/"}
        deadline = time.monotonic() + 300
        while True:
            try:
                await self.rest("/manifest.json")
                if (
                    "user"
                    in json.loads((self.config / ".storage/onboarding").read_text())["data"]["done"]
                ):
                    login = {"handler": ["trusted_networks", None], "redirect_uri": f"{self.url}/"}
                    code = (await self.rest("/auth/login_flow", client | login))["result"]
                else:
                    user = {
                        "name": "Demo",
                        "username": "demo",
                        "password": "demo",
                        "language": "en",
                    }
                    code = (await self.rest("/api/onboarding/users", client | user))["auth_code"]
                break
            except aiohttp.ClientError:
                await self.pause(deadline, "a login")
        grant = client | {"grant_type": "authorization_code", "code": code}
        async with self._session.post(f"{self.url}/auth/token", data=grant) as reply:
            self.token = (await reply.json())["access_token"]
        while (await self.ask("get_config"))["state"] != "RUNNING":
            await self.pause(deadline, "running")
        name = f"brighttek demo {time.time():.0f}"
        self.token = await self.ask("auth/long_lived_access_token", client_name=name, lifespan=365)


@contextlib.asynccontextmanager
async def running(python: str, config: Path, port: int) -> AsyncIterator[HomeAssistant]:
    """Run Home Assistant on a config folder, which is created if it is new."""
    _prepare(config, port)
    async with aiohttp.ClientSession() as session:
        hass = HomeAssistant(python, config, port, session)
        await hass.start()
        try:
            await hass.log_in()
            yield hass
        finally:
            with contextlib.suppress(ProcessLookupError):
                hass.process.terminate()
                try:
                    await asyncio.wait_for(hass.process.wait(), 20)
                except TimeoutError:
                    hass.process.kill()
                    await hass.process.wait()
