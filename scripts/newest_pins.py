"""Print the versions that a release of Home Assistant wants of the packages in constraints.txt.

    newest_pins.py FOLDER   where FOLDER has that release installed

scripts/pin lets these override the versions that this project and the test plug-in ask for.
"""

import json
import sys
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CONSTRAINTS = Path(__file__).parents[1] / "constraints.txt"
# Home Assistant's versions of these two need a compiler.
LEFT_ALONE = {"pymicro-vad", "pyspeex-noise"}


def _name(requirement: str) -> str:
    return canonicalize_name(Requirement(requirement).name)


def main(folder: Path) -> None:
    used = set(map(_name, CONSTRAINTS.read_text().splitlines())) - LEFT_ALONE
    wanted = {
        requirement
        for manifest in folder.glob("homeassistant/components/*/manifest.json")
        for requirement in json.loads(manifest.read_text()).get("requirements", ())
    }
    print(*sorted(each for each in wanted if _name(each) in used), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
