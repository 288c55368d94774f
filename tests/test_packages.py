"""The packages that programs use without Home Assistant."""

import subprocess
import sys

from tests.support.rig import ROOT

# The integration's own __init__ needs Home Assistant, so a bare package stands in for it.
PROGRAM = """
import sys, types
sys.modules["homeassistant"] = None
sys.modules["brighttek"] = types.ModuleType("brighttek")
sys.modules["brighttek"].__path__ = [sys.argv[1]]
from brighttek import formulas
from brighttek.leds import catalogue
from brighttek.wled_files import ledmap, wled_palette

print(catalogue.find("4020").bits, bool(formulas.compile_formula("rgb(x, 0, 0)").code))
print(ledmap.read('{"map": [1, 0]}', 2).map)
try:
    wled_palette.read('{"palette": [0, "ff0000"]}')
except ValueError as error:
    print(error.translation_key, error.translation_placeholders["value"])
"""


def test_parts_formulas_and_wleds_files_need_no_home_assistant():
    command = [sys.executable, "-c", PROGRAM, ROOT / "custom_components/brighttek"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["8 True", "(1, 0)", "wled_count 1"], done.stderr
