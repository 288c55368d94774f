"""From a formula's syntax tree to the expression of its colour."""

import ast
import difflib
import math
from collections.abc import Iterable
from functools import reduce

from .errors import FormulaError, Place
from .expressions import LARGEST, Algebra, Expression
from .functions import COLOURS, FUNCTIONS, as_rgb
from .source import MOST_DEPTH, Source

INPUTS = ("x", "y", "i", "n", "t", "intensity", "a", "b")
_HIGHEST_POWER = 16
# These are names from other languages, each with what a formula uses instead.
_ELSEWHERE = {
    "time": "t",
    "index": "i",
    "pixelcount": "n",
    "true": "1",
    "false": "0",
    "pow": "u ** 2",
    "lerp": "mix",
    "frac": "v % 1",
    "fract": "v % 1",
    "mod": "u % v",
    "int": "floor",
    "round": "floor(v + 0.5)",
    "ceil": "-floor(-v)",
    "hypot": "sqrt(u * u + v * v)",
    "perlin": "noise",
    "constrain": "clamp",
    "hsl": "hsv",
}


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.algebra = algebra = Algebra()
        self.names = {name: algebra.input(name) for name in INPUTS}
        self.names["pi"] = algebra.number(math.pi)
        self.depth = 0

    def error(self, node: ast.expr | ast.stmt, reason: str, **details: object) -> FormulaError:
        return FormulaError(self.source.place(node), reason, **details)

    def unsupported(self, node: ast.expr | ast.stmt) -> FormulaError:
        return self.error(node, "unsupported", found=self.source.text(node))

    def unknown(self, node: ast.expr, name: str, known: Iterable[str]) -> FormulaError:
        by_lower = {each.lower(): each for each in known}
        close = difflib.get_close_matches(name.lower()[:40], by_lower, 1)
        if instead := _ELSEWHERE.get(name.lower()) or (close and by_lower[close[0]]):
            return self.error(node, "misspelt", name=name[:40], instead=instead)
        return self.error(node, "unknown_name", name=name[:40], known=", ".join(by_lower.values()))

    def statement(self, node: ast.stmt, is_last: bool) -> Expression:
        match node:
            case ast.Assign(targets, value):
                result = self.anything(value)
            case ast.AugAssign(ast.Name() as target, operator, value):
                targets = [target]
                result = self.number(ast.copy_location(ast.BinOp(target, operator, value), node))
            case ast.Expr(value) | ast.Return(ast.expr() as value):
                targets, result = [], self.anything(value)
                if not is_last:
                    raise self.error(node, "unused_line")
            case ast.If():
                raise self.error(node, "write_instead", found="if …:", instead="… if … else …")
            case _:
                raise self.unsupported(node)
        for each in targets:
            if not isinstance(each, ast.Name):
                raise self.unsupported(each)
            self.names[each.id] = result
        return result

    def number(self, node: ast.expr) -> Expression:
        result = self.anything(node)
        if result.kind in COLOURS:
            raise self.error(node, "colour_as_number")
        return result

    def anything(self, node: ast.expr) -> Expression:
        outer, self.algebra.place = self.algebra.place, self.source.place(node)
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise self.error(node, "too_deep", limit=MOST_DEPTH)
        result = self.expression(node)
        self.depth -= 1
        self.algebra.place = outer
        return result

    def expression(self, node: ast.expr) -> Expression:
        algebra = self.algebra
        match node:
            case ast.Constant(int(value) | float(value)):
                return algebra.number(min(value, 2 * LARGEST))
            case ast.Name(name) if name in self.names:
                return self.names[name]
            case ast.Name(name) if name in FUNCTIONS:
                raise self.error(node, "arguments", usage=FUNCTIONS[name].usage)
            case ast.Name(name):
                raise self.unknown(node, name, self.names)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return algebra.scaled(-1 if isinstance(sign, ast.USub) else 1, self.number(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return algebra.choice(self.number(operand), algebra.number(0), algebra.number(1))
            case ast.BinOp():
                return self.arithmetic(node)
            case ast.BoolOp(ast.And(), values):
                return reduce(self.both, map(self.number, values))
            case ast.BoolOp(ast.Or(), values):
                return reduce(lambda a, b: algebra.choice(a, a, b), map(self.number, values))
            case ast.Compare(first, operators, others):
                sides = [self.number(each) for each in (first, *others)]
                pairs = zip(operators, sides, sides[1:], strict=False)
                return reduce(self.both, (self.comparison(node, *each) for each in pairs))
            case ast.IfExp():
                return self.choice(node)
            case ast.Call(ast.Name(name)):
                return self.call(node, name)
            case ast.Call(ast.Attribute(ast.Name("math"), name)):
                return self.call(node, name)
            case ast.Attribute(ast.Name("math"), "pi"):
                return algebra.number(math.pi)
            case ast.Call(ast.Constant() | ast.BinOp() as factor):
                found = self.source.text(factor)
                raise self.error(factor, "write_instead", found=f"{found}(", instead=f"{found} * (")
            case ast.Tuple():
                self.source.refuse_decimal_comma(node)
        raise self.unsupported(node)

    def both(self, left: Expression, right: Expression) -> Expression:
        return self.algebra.choice(left, right, self.algebra.number(0))

    def arithmetic(self, node: ast.BinOp) -> Expression:
        algebra = self.algebra
        if isinstance(node.op, ast.BitAnd | ast.BitOr):
            found, instead = ("&", "and") if isinstance(node.op, ast.BitAnd) else ("|", "or")
            raise self.error(node, "write_instead", found=found, instead=instead)
        left, right = self.number(node.left), self.number(node.right)
        match node.op:
            case ast.Add():
                return algebra.sum([(1, left), (1, right)])
            case ast.Sub():
                return algebra.difference(left, right)
            case ast.Mult():
                return algebra.product(left, right)
            case ast.Div():
                return algebra.quotient(left, right)
            case ast.FloorDiv():
                return algebra.call("floor", algebra.quotient(left, right))
            case ast.Mod():
                return algebra.call("modulo", left, right)
            case ast.Pow() if right.is_number and 0 <= right.offset <= _HIGHEST_POWER:
                if (2 * right.offset).is_integer():
                    return self.power(left, right.offset)
        if isinstance(node.op, ast.Pow):
            raise self.error(node.right, "power", limit=_HIGHEST_POWER)
        raise self.unsupported(node)

    def power(self, base: Expression, exponent: float) -> Expression:
        algebra = self.algebra
        result = algebra.call("sqrt", base) if exponent % 1 else algebra.number(1)
        if exponent >= 2:
            result = algebra.product(result, self.power(algebra.product(base, base), exponent // 2))
        return algebra.product(result, base) if int(exponent) % 2 else result

    def comparison(
        self, node: ast.Compare, operator: ast.cmpop, left: Expression, right: Expression
    ) -> Expression:
        algebra = self.algebra
        match operator:
            case ast.Lt() | ast.LtE():
                return algebra.call(
                    "less" if isinstance(operator, ast.Lt) else "at_most", left, right
                )
            case ast.Gt() | ast.GtE():
                return algebra.call(
                    "less" if isinstance(operator, ast.Gt) else "at_most", right, left
                )
            case ast.Eq() | ast.NotEq():
                same = isinstance(operator, ast.Eq)
                answers = algebra.number(not same), algebra.number(same)
                return algebra.choice(algebra.difference(left, right), *answers)
        raise self.unsupported(node)

    def choice(self, node: ast.IfExp) -> Expression:
        algebra = self.algebra
        then, condition = self.anything(node.body), self.number(node.test)
        otherwise = self.anything(node.orelse)
        kinds = {then.kind, otherwise.kind}
        if kinds.isdisjoint(COLOURS):
            return algebra.choice(condition, then, otherwise)
        if not kinds.issubset(COLOURS):
            raise self.error(node.orelse if then.kind in COLOURS else node.body, "number_as_colour")
        if len(kinds) > 1:
            if "palette" in kinds:
                raise self.error(node.orelse, "mixed_colours")
            then, otherwise = as_rgb(algebra, then), as_rgb(algebra, otherwise)
        pairs = zip(then.operands, otherwise.operands, strict=True)
        return algebra.call(then.kind, *(algebra.choice(condition, *pair) for pair in pairs))

    def call(self, node: ast.Call, name: str) -> Expression:
        if not (function := FUNCTIONS.get(name)):
            if name in self.names:
                raise self.error(node, "write_instead", found=f"{name}(", instead=f"{name} * (")
            raise self.unknown(node, name, FUNCTIONS)
        parameters = function.parameters
        operands = [self.number(each) for each in node.args]
        named = {each.arg: self.number(each.value) for each in node.keywords}
        defaults = dict(zip(parameters[::-1], function.defaults[::-1], strict=False))
        for parameter in parameters[len(operands) :]:
            if parameter in named:
                operands.append(named.pop(parameter))
            elif parameter in defaults:
                operands.append(self.algebra.number(defaults[parameter]))
            else:
                break
        if parameters and len(operands) > len(parameters):
            self.source.refuse_decimal_comma(node)
        elif not named and len(operands) >= (function.fewest or len(parameters)):
            return function.make(self.algebra, *operands)
        raise self.error(node, "arguments", usage=function.usage)


def read(source: Source) -> tuple[Algebra, Expression]:
    """Return the algebra and the expression of a formula's colour.

    The algebra's place is left at the last line, for any mistake that is found later.
    """
    if not source.statements:
        raise FormulaError(Place(1, 1), "no_colour")
    reader = _Reader(source)
    for statement in source.statements:
        reader.algebra.place = source.place(statement)
        colour = reader.statement(statement, statement is source.statements[-1])
    if colour.kind not in COLOURS:
        raise reader.error(statement, "no_colour")
    return reader.algebra, colour
