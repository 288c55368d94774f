"""Putting a small board's table into words: all of it, a draft's row, and what has no row."""

from collections.abc import Collection

from ...leds.settings import SettingError
from ...leds.table import AT_RUN_TIME, SIZES, Feature, Row, Table
from ...text.translated import Texts


def _listed(texts: Texts, features: Collection[Feature]) -> str:
    names = [texts.sentence(f"feature_{each}") for each in Feature if each in features]
    if len(names) < 2:
        return "".join(names)
    return texts.sentence("and", first=", ".join(names[:-1]), last=names[-1])


def whole_table(texts: Texts, table: Table, chip: str) -> str:
    """Return the table in Markdown, with what it means."""
    lines = [texts.sentence("table_heading"), "|--:|--:|--:|:--|"]
    for row in table.rows:
        features = _listed(texts, row.features) or texts.sentence("table_nothing")
        lines.append(f"| {row.pixels} | {row.chains} | {row.zones} | {features} |")
    after = "table_more" if Feature.ENDLESS in table.features else "table_more_and_2020"
    # It is folded, or it would push the form's fields off a phone's screen.
    opening = f"<details><summary>{texts.sentence('table_summary')}</summary>"
    folded = (opening, texts.sentence("table_rule"), "\n".join(lines), "</details>")
    return "\n\n".join((texts.sentence("table", chip=chip), *folded, texts.sentence(after)))


def outlook(texts: Texts, features: frozenset[Feature], before: frozenset[Feature]) -> str:
    """Return what the lights will have with a draft, and a warning of what they have `before`."""
    has, lacks = AT_RUN_TIME & features, AT_RUN_TIME - features
    words = [texts.sentence("row_has" if has else "row_bare", features=_listed(texts, has))]
    if lacks:
        words.append(texts.sentence("row_lacks", features=_listed(texts, lacks)))
    if lost := lacks & before:
        words.append("\n\n" + texts.sentence("row_loses", features=_listed(texts, lost)))
    return " ".join(words)


def _limit(texts: Texts, table: Table, need: Row) -> str:
    """Return the one limit that stands in a layout's way, if there is just one."""
    if not any(need.features <= row.features for row in table.rows):
        never = need.features - table.features
        kind = "limit_never" if never else "limit_not_together"
        return texts.sentence(kind, features=_listed(texts, never or need.features))
    subject = "limit_subject_with" if need.features else "limit_subject"
    it = texts.sentence(subject, features=_listed(texts, need.features))
    for size in SIZES:
        most, count = max(table.limits(size, need), default=None), getattr(need, size)
        if most is not None and most < count:
            return texts.sentence(f"limit_{size}", it=it, most=most, count=count)
    return texts.sentence("limit_all", it=it, **{size: getattr(need, size) for size in SIZES})


def refusal(texts: Texts, table: Table, chip: str, need: Row) -> SettingError:
    """Return why the table has no row for a layout."""
    return SettingError("pixels", "beyond_table", chip=chip, limit=_limit(texts, table, need))
