"""The links between the README, the docs and the tree, and a table that the docs repeat."""

import re

from tests.support.boards import table
from tests.support.rig import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
HARDWARE = (ROOT / "docs/hardware.md").read_text()


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    """Return the headings' anchors, as GitHub makes them."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    """Yield the file and the anchor of each link that stays in the repository."""
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_leads_to_a_file_and_a_heading():
    dead = [
        f"{page.name}: {target.name}#{anchor}"
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not dead, "\n".join(dead)


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    readme, *docs = PAGES
    assert set(docs) - {target for target, _ in links(readme)} == set()
    linked = {target for page in PAGES for target, _ in links(page)}
    assert set(ROOT.glob("docs/images/*")) - linked == set()


def test_the_table_of_small_boards_is_the_firmwares():
    words = {"palettes": "own palettes", "ddp": "DDP", "streams": "other streams", "uart": "UART"}
    words |= {"i2s": "I2S", "endless": "the 2020", "cuts": "no cross-fades"}
    printed = re.findall(r"^\| ([\w, ]+) \| (\d+) \| (\d+) \| (\d+) \| (.+) \|$", HARDWARE, re.M)
    for chip, rows in table().items():
        name = chip.upper().removeprefix("ESP32") or "ESP32"
        assert [line[1:] for line in printed if name in line[0].split(", ")] == [
            (
                *map(str, (row.pixels, row.chains, row.zones)),
                ", ".join(words.get(each, each) for each in row.features) or "nothing more",
            )
            for row in rows
        ]
