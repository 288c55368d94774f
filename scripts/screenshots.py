"""Take the README's screenshots from a running demo: screenshots.py .demo/demo.json."""

import json
import shutil
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import sync_playwright

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
LOOKS: tuple[dict[str, object], ...] = (
    {"color_temp_kelvin": 2700, "effect": "off"},
    {"effect": "Rainbow"},
    {"effect": "Aurora"},
    {"effect": "Fire"},
    {"rgb_color": [255, 40, 160], "effect": "Comet"},
)


def main() -> None:
    demo = json.loads(Path(sys.argv[1]).read_text())
    url, token = demo["home_assistant"]["url"], demo["home_assistant"]["token"]
    for chain, look in zip(demo["chains"], LOOKS, strict=True):
        data = json.dumps({"entity_id": chain["entity_id"], "brightness": 230, **look}).encode()
        call = urllib.request.Request(f"{url}/api/services/light/turn_on", data)
        call.add_header("Authorization", f"Bearer {token}")
        urllib.request.urlopen(call).close()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, address, height in (("dashboard", url, 760), ("viewer", demo["viewer_url"], 900)):
            page = browser.new_page(viewport={"width": 1400, "height": height}, color_scheme="dark")
            page.goto(address)
            time.sleep(8)
            page.screenshot(path=IMAGES / f"{name}.png", full_page=True)
            page.close()


if __name__ == "__main__":
    main()
