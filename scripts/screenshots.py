"""Take the README's screenshots from a new demo: screenshots.py .demo/demo.json."""

import json
import shutil
import sys
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
WIDTH = 1400
SETTLING_MS = 5000  # The previews and the viewer's frame rates need this long.


def main() -> None:
    demo = json.loads(Path(sys.argv[1]).read_text())
    chains = len(demo["chains"])
    pages = (
        ("dashboard", demo["home_assistant"]["url"], "brighttek-card", chains + 1),
        ("viewer", demo["viewer_url"], "section", chains),
    )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, address, card, count in pages:
            page = browser.new_page(viewport={"width": WIDTH, "height": 900}, color_scheme="dark")
            page.goto(address)
            drawn = page.locator(card).filter(has=page.locator("canvas"))
            expect(drawn).to_have_count(count, timeout=60_000)
            if name == "dashboard":
                drawn.nth(chains - 1).get_by_text("Effects", exact=True).first.click()
            page.wait_for_timeout(SETTLING_MS)
            height = page.evaluate("document.documentElement.scrollHeight")
            page.set_viewport_size({"width": WIDTH, "height": height})
            page.screenshot(path=IMAGES / f"{name}.png")
            page.close()


if __name__ == "__main__":
    main()
