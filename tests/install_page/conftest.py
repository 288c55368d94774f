"""The site, built once."""

import pytest

from scripts.install_page.__main__ import main

from . import stock


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Return its folder, which like a project's on GitHub Pages is not a server's root."""
    images = stock.write_all(tmp_path_factory.mktemp("micropython"))
    out = tmp_path_factory.mktemp("pages") / "lights"
    main(["--out", str(out), "--repository", "someone/lights", "--micropython", str(images)])
    return out
