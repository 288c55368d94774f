"""Parsing text as people type it, and finding places in it again."""

import ast
import re
import warnings

from .errors import FormulaError, Place

MOST_CHARACTERS = 4000
MOST_DEPTH = 60

_LINE_END = re.compile(r"\r\n|\r|\n")
_COMMENT = re.compile(r"#.*|^\s*//.*")
_INVISIBLE = "\ufeff\u200b\u200e\u200f"
_SPELLINGS = {
    "^": "**",
    "²": "**2",
    "³": "**3",
    "×": "*",
    "·": "*",
    "÷": "/",
    "−": "-",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "π": "pi",
}
_PUNCTUATION = "+-*/%<>=!().,;\\&|?:"
# These pair what other languages write with what a formula writes.
_FOREIGN = (
    (re.compile(r"&+"), "and"),
    (re.compile(r"\|+"), "or"),
    (re.compile(r"!(?!=)"), "not"),
    (re.compile(r"[?:]"), "… if … else …"),
    (re.compile(r"=>"), ">="),
    (re.compile(r"=<"), "<="),
    (re.compile(r"<>"), "!="),
    (re.compile(r"//|/\*"), "#"),
)
_STATEMENT = re.compile(r"(for|while|def|class|import|from|lambda|var|let|const)\s+\w")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])\d+,\d+(?![\w.])")
_TIMES_NOUGHT_COMMA = re.compile(r"[*/] *(0,\d+)(?![\w.])")
_MISSING_TIMES = re.compile(r"(?<![\w.])[\d.]+ *(?!(?:if|else|and|or)\b|e[-+]?\d)(?=[^\W\d])")


class Source:
    """A formula's statements."""

    def __init__(self, text: str) -> None:
        text = text.removeprefix("\ufeff")
        if len(text) > MOST_CHARACTERS:
            lines = _LINE_END.split(text[:MOST_CHARACTERS])
            raise FormulaError(
                Place(len(lines), len(lines[-1]) + 1), "too_long", limit=MOST_CHARACTERS
            )
        self._lines: list[str] = []
        # For each line, this has the column in which each character was typed.
        self._columns: list[list[int]] = []
        for line in _LINE_END.split(text):
            self._add(_COMMENT.sub("", line))
        self._check_brackets()
        self.statements = self._parse()
        for number, line in enumerate(self._lines, 1):
            if found := _TIMES_NOUGHT_COMMA.search(line):
                raise self._decimal_comma(number, found.start(1), found[1])

    def _add(self, typed: str) -> None:
        line, columns = "", []
        for column, character in enumerate(typed, 1):
            if character in _INVISIBLE or (character.isspace() and not line):
                continue
            meant = " " if character.isspace() else _SPELLINGS.get(character, character)
            if meant == character and not (
                character in f" {_PUNCTUATION}" or f"a{character}".isidentifier()
            ):
                shown = character if character.isprintable() else f"U+{ord(character):04X}"
                place = Place(len(self._lines) + 1, column)
                raise FormulaError(place, "character", character=shown)
            line += meant
            columns += [column] * len(meant)
        self._lines.append(line)
        self._columns.append([*columns, columns[-1] + 1 if columns else 1])

    def _at(self, line: int, index: int) -> Place:
        line = min(max(line, 1), len(self._lines))
        columns = self._columns[line - 1]
        return Place(line, columns[min(max(index, 0), len(columns) - 1)])

    def _index(self, line: int, offset_bytes: int) -> int:
        return len(self._lines[line - 1].encode()[:offset_bytes].decode())

    def place(self, node: ast.expr | ast.stmt) -> Place:
        return self._at(node.lineno, self._index(node.lineno, node.col_offset))

    def text(self, node: ast.expr | ast.stmt) -> str:
        """Return the start of a node's text, for quoting in a message."""
        end = node.end_col_offset if node.end_lineno == node.lineno else None
        return self._lines[node.lineno - 1].encode()[node.col_offset : end].decode()[:40]

    def _decimal_comma(self, line: int, index: int, number: str) -> FormulaError:
        return FormulaError(
            self._at(line, index), "write_instead", found=number, instead=number.replace(",", ".")
        )

    def refuse_decimal_comma(self, node: ast.Call | ast.Tuple) -> None:
        """Raise if a comma between two of these items looks like a decimal point."""
        for item in (node.args if isinstance(node, ast.Call) else node.elts)[:0:-1]:
            comma = self._index(item.lineno, item.col_offset) - 1
            line = self._lines[item.lineno - 1]
            start = len(line[: max(comma, 0)].rstrip("0123456789"))
            if start < comma and (found := _DECIMAL_COMMA.match(line, start)):
                raise self._decimal_comma(item.lineno, start, found[0])

    def _check_brackets(self) -> None:
        opened = []
        for number, line in enumerate(self._lines, 1):
            for index, character in enumerate(line):
                if character == "(":
                    opened.append(self._at(number, index))
                    if len(opened) > MOST_DEPTH:
                        raise FormulaError(opened[-1], "too_deep", limit=MOST_DEPTH)
                elif character == ")":
                    if not opened:
                        raise FormulaError(self._at(number, index), "unopened")
                    opened.pop()
        if opened:
            raise FormulaError(opened[-1], "unclosed")

    def _parse(self) -> list[ast.stmt]:
        try:
            with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
                return ast.parse("\n".join(self._lines)).body
        except SyntaxError as error:
            raise self._explain(error) from None
        # Python's parser raises these if the nesting is too deep.
        except (RecursionError, MemoryError):
            longest = self._lines.index(max(self._lines, key=len))
            raise FormulaError(self._at(longest + 1, 0), "too_deep", limit=MOST_DEPTH) from None

    def _explain(self, error: SyntaxError) -> FormulaError:
        place = self._at(error.lineno or 1, (error.offset or 1) - 1)
        if block := re.search(r"after '\w+' statement on line (\d+)", error.msg):
            place = self._at(int(block[1]), 0)
        line = self._lines[place.line - 1]
        if found := _STATEMENT.match(line):
            return FormulaError(self._at(place.line, 0), "unsupported", found=found[1])
        for pattern, instead in _FOREIGN:
            if found := pattern.search(line):
                place = self._at(place.line, found.start())
                return FormulaError(place, "write_instead", found=found[0], instead=instead)
        if found := _MISSING_TIMES.search(line):
            number = found[0].strip()
            place = self._at(place.line, found.start())
            return FormulaError(place, "write_instead", found=number, instead=f"{number} *")
        if found := re.search(r"\bif\b[^=]*[^=<>!](=)(?!=)", line):
            place = self._at(place.line, found.start(1))
            return FormulaError(place, "write_instead", found="=", instead="==")
        return FormulaError(place, "no_else" if "'else'" in error.msg else "syntax")
