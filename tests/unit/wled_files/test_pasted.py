"""Files as people save them, and WLED's palettes."""

import json
import random

import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.brighttek.wled_files import pasted, wled_palette
from tests.support.flows import TEXTS

CLEAN = '{\n "n": "a // b, ]",\n "palette": [\n  0, "ff0000",\n  255, "0000ff"\n ]\n}\n'
SAVED = {
    "byte-order mark": lambda text: "\ufeff" + text,
    "misread mark": lambda text: "ï»¿" + text,
    "Windows": lambda text: text.replace("\n", "\r\n"),
    "old Mac": lambda text: "// one\r" + text.replace("\n", "\r"),
    "comment lines": lambda text: '// {"old": 1}\n' + text.replace(",\n", ', // it\'s "x"\n'),
    "hashes": lambda text: '# {"old": 1}\n' + text.replace("[\n", "[ # red\n") + "# end",
    "block comments": lambda text: '/* {"old":\n1} */' + text.replace("[\n", "[/* ]\n */"),
    "trailing commas": lambda text: text.replace('"\n ]\n', '", // last\n ],\n'),
    "title": lambda text: "Bob's {best} palette [2], see https://example.org\n\n" + text,
    "title on the line": lambda text: "Bob's: " + text,
    "fence": lambda text: f"```json\n{text}```\n",
    "typographic quotes": lambda text: text.replace(' "', " “").replace('"', "”"),
    "one such quote": lambda text: text.replace('"palette"', '"palette”'),
    "single quotes": lambda text: text.replace('"', "'"),
    "a web page's spaces": lambda text: text.replace("\n ", "\n\xa0\u200b"),
    "aligned numbers": lambda text: text.replace(" 0,", " 000,"),
}


def refusal(read, text):
    with pytest.raises(ServiceValidationError) as caught:
        read(text)
    message = TEXTS["exceptions"][caught.value.translation_key]["message"]
    return message.format(**caught.value.translation_placeholders)


def test_a_file_reads_the_same_however_it_was_saved():
    for name, save in SAVED.items():
        assert save(CLEAN) != CLEAN, name
        assert pasted.read(save(CLEAN)) == json.loads(CLEAN), name
    everything = CLEAN
    for name in (
        "trailing commas",
        "comment lines",
        "fence",
        "title",
        "Windows",
        "byte-order mark",
    ):
        everything = SAVED[name](everything)
    assert pasted.read(everything) == json.loads(CLEAN)
    assert pasted.read('{"map": [−1, –1, 10, 0.05]}') == {"map": [-1, -1, 10, 0.05]}


def test_valid_json_is_never_changed():
    chance = random.Random(1)
    for _ in range(2000):
        key, value = ("".join(chance.choices("\"\\/*#,:]}{“”'’−0a ", k=4)) for _ in range(2))
        content = {key: [value, 100, -0.001, 1e-07]}
        assert pasted.read(json.dumps(content, ensure_ascii=False)) == content


def test_a_mistake_in_a_file_is_named_with_its_place():
    for text, message in (
        ("", "no JSON object"),
        ('// folded {"map": [1]}', "no JSON object outside its comments"),
        ('Title\r\n/* a\r\nb */ {"map": [1 2]}', "Line 3, column 17: a comma or a closing"),
        ('\ufeff{"map": [1,, 2]}', 'Line 1, column 12: ", 2]}" cannot stand here'),
        ('{"palette": [0, #ff0000,\n255, #0000ff\n]}', 'column 17: "#ff0000," cannot stand'),
        ("{map: [1]}", 'column 2: "map: [1]}" cannot stand here in JSON. Look for missing quotes'),
        ('{"map": [1,\n2,\n```', "Line 2, column 2: the text ends before"),
        ('{"map: [1]\n}', "Line 1, column 2: a quote is missing"),
        ('{"map": [1] /* x\n}', "Line 1, column 13: this comment is never closed"),
        ('{"map": [1]}\n{"map": [2]}', 'Line 2, column 1: "{"map": [2]}" follows'),
        ('{"map": [1], "map": [2]}', 'gives "map" twice'),
        ('{"map": ' + "9" * 5000 + "}", "cannot stand here"),
        ('{"map": ' + "[" * 90_000, "Line 1"),
        (" " * 100_001, "at most 100000"),
    ):
        assert message in refusal(pasted.read, text)


def test_both_forms_of_a_palette_give_evenly_spaced_colours():
    in_hex = wled_palette.read('{"palette": [0, "FF0000", 64, "#00ff00", 255, "0000ff80"]}')
    assert in_hex == wled_palette.read({"palette": [0, 255, 0, 0, 64, 0, 255, 0, 255, 0, 0, 255]})
    assert len(in_hex) == 17
    assert " ".join(in_hex[i] for i in (0, 2, 4, 10, 16)) == "ff0000 808000 00ff00 00807f 0000ff"
    assert wled_palette.read(wled_palette.write(in_hex)) == in_hex
    edge = wled_palette.read({"palette": [40, "110000", 100, "110000", 100, "002200"]})
    assert edge == ["110000"] * 7 + ["002200"] * 10


def test_a_mistake_in_a_palette_names_its_stop():
    for entries, message in (
        (None, 'no list called "palette"'),
        ([], "2 to 18 stops, and this one has 0"),
        ([0, "ff0000"] * 19, "this one has 19"),
        ([0, 1, 2, 3, 255, 1, 2], "number 2, is incomplete"),
        ([0, 1, 2, 3, 255, 1, 256, 3], 'Stop 2 of the palette has "256"'),
        ([0, 1, 2, True, 255, 1, 2, 3], 'Stop 1 of the palette has "True"'),
        ([0.5, "ff0000", 1, "ff0000"], 'Stop 1 of the palette has "0.5"'),
        ([0, "ff0000", 255, 112233], 'Stop 2 of the palette has "112233" where hex'),
        ([9, "ff0000", 8, "ff0000"], "Stop 2 of the palette is at 8, and the one before it at 9"),
    ):
        assert message in refusal(wled_palette.read, json.dumps({"palette": entries}))
