"""Score the product's JSON reports against corpus files. Exits 1 if any case falls short.

Comparison is numerical, at 60 digits, so the form in which a result is written does not matter.
Reported solutions, subequations and Lax pairs are also substituted back into the equation.
"""

import argparse
import json
import random
import re
import shlex
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

import mpmath as mp
import sympy as sp

mp.mp.dps = 60
TINY = 1e-12
VERB = {"solve": "solve", "truncate": "truncate"}


class wp(sp.Function):
    def fdiff(self, argindex=1):
        return wpp(*self.args)


class wpp(sp.Function):
    def fdiff(self, argindex=1):
        return 6 * wp(*self.args) ** 2 - self.args[1] / 2


ELEMENTARY = [
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "cot",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "sech",
    "csch",
]
KNOWN = {name: getattr(sp, name) for name in ELEMENTARY} | {"I": sp.I, "wp": wp, "wpp": wpp}


def parse(text):
    names = {}

    def rename(match):
        names["n" + match[0]] = KNOWN.get(match[0], sp.Symbol(match[0]))
        return "n" + match[0]

    return sp.sympify(re.sub(r"[A-Za-z]\w*", rename, str(text)), locals=names, rational=True)


def substitution(table):
    return {sp.Symbol(name): parse(text) for name, text in table.items()}


def generic(symbol, seed=0):
    return sp.Rational(random.Random(f"{symbol}{seed}").randint(600, 1900), 1009)


def value(expr, point=None):
    """The expression's value at the point, its other symbols at generic values."""
    expr = sp.sympify(expr).xreplace(point or {})
    p = generic("wp")
    expr = expr.replace(wpp, lambda z, g2, g3: sp.sqrt(4 * p**3 - g2 * p - g3))
    expr = expr.replace(wp, lambda *args: p)
    number = expr.xreplace({s: sp.Float(generic(s), 60) for s in expr.free_symbols}).evalf(60)
    if not number.is_finite:
        return mp.mpc(mp.inf)
    return mp.mpc(*(mp.mpf(str(sp.Float(part, 60))) for part in number.as_real_imag()))


def vanishes(expr, point=None):
    return abs(value(expr, point)) < TINY


def points_on(constraints, fixed):
    """Numerical points on the constraints, by damped Gauss-Newton from several starts."""
    exprs = [parse(c).xreplace(fixed) for c in constraints]
    if any(not e.free_symbols and not vanishes(e) for e in exprs):
        return
    exprs = [e for e in exprs if e.free_symbols]
    free = sorted(set().union(*(e.free_symbols for e in exprs)), key=str)
    if not free:
        yield fixed
        return
    residual = sp.lambdify(free, sp.Matrix(exprs), "mpmath", dummify=True)
    jacobian = sp.lambdify(free, sp.Matrix(exprs).jacobian(free), "mpmath", dummify=True)
    for seed in range(8):
        turn = 2.4 * seed  # spreads the starts around the origin
        z = mp.matrix(
            [float(generic(s, seed)) * mp.expj(turn * float(generic(s, ~seed)) + 0.1) for s in free]
        )
        for _ in range(250):
            try:
                r, j = residual(*z), jacobian(*z)
                if mp.norm(r) < 1e-40:
                    yield fixed | {s: sp.sympify(v) for s, v in zip(free, z)}
                    break
                z -= j.H * mp.lu_solve(j * j.H + mp.eye(len(exprs)) * mp.mpf(10) ** -45, r)
            except ZeroDivisionError:
                break


def jet(symbol, bases):
    """Split u_xxt into ('u', {'x': 2, 't': 1}) if it is a derivative of one of the bases."""
    if symbol.name in bases:
        return symbol.name, Counter()
    base, _, letters = symbol.name.rpartition("_")
    return (base, Counter(letters)) if base in bases else None


def with_functions(expr, values):
    """Substitute values for names, and their derivatives for subscripted names."""
    table = {}
    for symbol in expr.free_symbols:
        if found := jet(symbol, values):
            table[symbol] = parse(values[found[0]])
            for letter in found[1].elements():
                table[symbol] = table[symbol].diff(sp.Symbol(letter))
    return expr.xreplace(table)


def same_family(want, got):
    exponents = {u: parse(p) for u, p in want.get("exponents", {}).items()}
    leading = {sp.Symbol(u + "_0"): parse(c) for u, c in want.get("leading", {}).items()}
    only = next(iter(got["exponents"]))
    charts = [parse(f.get("chart") or only) for f in (want, got)]
    if len(got["exponents"]) == 1 and vanishes(charts[0] * charts[1] - 1):
        exponents = {u: -p for u, p in exponents.items()}
        leading = {u: 1 / c for u, c in leading.items()}
    elif not vanishes(charts[0] - charts[1]):
        return False
    if not all(vanishes(parse(got["exponents"][u]) - p, leading) for u, p in exponents.items()):
        return False
    if len(leading) == len(got["exponents"]):
        if not all(vanishes(parse(b), leading) for b in got["balance"]):
            return False
        arbitrary = {s for c in leading.values() for s in c.free_symbols if re.fullmatch(r"k\d", s.name)}
        if len(got["balance"]) < len(leading) - len(arbitrary):
            return False
    if "indices" in want:
        j = sp.Dummy()
        product = sp.Poly(sp.prod(j - parse(i) for i in want["indices"]), j).all_coeffs()
        reported = [parse(c) for c in got["indicial"]]
        if len(product) != len(reported) or vanishes(reported[0], leading):
            return False
        if not all(vanishes(c / reported[0] - p, leading) for c, p in zip(reported, product)):
            return False
    if "fails_at" in want:
        at = want["fails_at"]
        found = [
            parse(c["expr"]).xreplace(leading)
            for c in got["conditions"]
            if c["order"] == at.get("order", 0) and vanishes(parse(c["index"]) - parse(at["index"]))
        ]
        if not found or all(vanishes(c) for c in found):
            return False
        if "condition" in want and not any(divides(want["condition"], c) for c in found):
            return False
    return True


def divides(condition, expr):
    for factor, _ in sp.factor_list(sp.numer(sp.together(parse(condition))))[1]:
        if factor.free_symbols and not any(vanishes(expr, p) for p in points_on([factor], {})):
            return False
    return True


def solves(block, solution, point):
    x = sp.Symbol(block["variables"][0])
    moves = any(not vanishes(parse(v).diff(x), point) for v in solution["values"].values())
    relations = (with_functions(parse(r), solution["values"]) for r in block["relations"])
    return moves and all(vanishes(r, point) for r in relations)


def implies(block, subequation, point):
    name, x = block["unknowns"][0], block["variables"][0]
    u, slope = sp.symbols(f"{name} {name}_{x}")
    curve = parse(subequation["expr"])
    relation = parse(block["relations"][0])
    order = max(j[1].total() for s in relation.free_symbols if (j := jet(s, [name])))
    table, current = {}, slope
    for n in range(2, order + 1):
        current = slope * (current.diff(u) - current.diff(slope) * curve.diff(u) / curve.diff(slope))
        table[sp.Symbol(f"{name}_{x * n}")] = current
    coefficients = [value(c, point) for c in sp.Poly(curve, slope).all_coeffs()]
    try:
        roots = mp.polyroots(coefficients, maxsteps=400, extraprec=400)
    except (ZeroDivisionError, mp.libmp.NoConvergence):
        return False
    return any(vanishes(relation.xreplace(table), point | {slope: sp.sympify(r)}) for r in roots)


def commutes(block, pair):
    """Whether the pair's cross derivative vanishes on the equation, and not identically."""
    bases = [*block["unknowns"], "psi"]

    def total(expr, letter):
        result = expr.diff(sp.Symbol(letter))
        for s in expr.free_symbols:
            if found := jet(s, bases):
                higher = "".join(sorted([*found[1].elements(), letter], reverse=True))
                result += expr.diff(s) * sp.Symbol(f"{found[0]}_{higher}")
        return result

    def apply(expr, letters):
        for letter in letters.elements():
            expr = total(expr, letter)
        return expr

    def reduce(expr, rules):
        for _ in range(40):
            table = {
                s: apply(body, found[1] - head[1])
                for s in expr.free_symbols
                if (found := jet(s, bases))
                for head, body in rules
                if head[0] == found[0] and head[1] <= found[1]
            }
            if not table:
                break
            expr = sp.expand(expr.xreplace(table))
        return expr

    rules = [(jet(sp.Symbol(head), bases), parse(body)) for head, body in pair["rules"].items()]
    (first, a), (second, b) = rules
    both = first[1] | second[1]
    cross = reduce(apply(a, both - first[1]) - apply(b, both - second[1]), rules)
    relation = parse(block["relations"][0])
    jets = [s for s in relation.free_symbols if jet(s, bases)]
    top = max(jets, key=lambda s: (jet(s, bases)[1]["t"], jet(s, bases)[1].total()))
    on_shell = reduce(cross, [(jet(top, bases), sp.solve(relation, top)[0])])
    return sp.Symbol(pair["spectral"]) in (a + b).free_symbols and vanishes(on_shell) and not vanishes(cross)


def spanned(expr, others):
    """Whether expr is a function of the others, by the rank of their gradients."""
    symbols = sorted(expr.free_symbols.union(*(o.free_symbols for o in others)), key=str)

    def rank(exprs):
        rows = mp.matrix([[value(e.diff(s)) for s in symbols] for e in exprs])
        return sum(s > TINY for s in mp.svd(rows, compute_uv=False))

    return bool(others) and rank([*others, expr]) == rank(others)


def located(results, at):
    return ((r, p) for r in results for p in points_on(r["constraints"], substitution(at)))


def faults(case, block):
    verdicts = case.get("verdict", ["pass", "conditional", "weak", "fail", "inconclusive"])
    if block["verdict"] not in ([verdicts] if isinstance(verdicts, str) else verdicts):
        yield f"verdict {block['verdict']}: {block.get('reason')}"
    for want in case.get("family", []):
        if not any(same_family(want, got) for got in block["families"]):
            yield f"family missing or different: {want}"
    if "cases" in case:
        hits = [
            [
                all(vanishes(with_functions(parse(c), want)) for c in got["constraints"])
                for got in block["cases"]
            ]
            for want in case["cases"]
        ]
        trivial = any(all(vanishes(parse(c)) for c in got["constraints"]) for got in block["cases"])
        if trivial or not all(map(any, hits)) or not all(map(any, zip(*hits))):
            yield f"cases differ: {block['cases']}"

    subequations, solutions = block.get("subequations", []), block.get("solutions", [])
    for want in case.get("subequation", []):
        if not any(
            all(got[key] == want[key] for key in ("degree", "genus") if key in want)
            and implies(block, got, point)
            and ("expr" not in want or proportional(parse(want["expr"]), parse(got["expr"]).xreplace(point)))
            for got, point in located(subequations, want.get("at", {}))
        ):
            yield f"subequation missing: {want}"
    for want in case.get("solution", []):
        of_kind = [s for s in solutions if s["kind"] == want["kind"]]
        if not any(solves(block, s, point) for s, point in located(of_kind, want.get("at", {}))):
            yield f"solution missing: {want}"
    for at in case.get("none_at", []):
        if any(located(subequations + solutions, at)):
            yield f"result reported where there is none: {at}"
    for results, holds in ((subequations, implies), (solutions, solves)):
        for got in results:
            if not any(holds(block, got, point) for point in points_on(got["constraints"], {})):
                yield f"reported result does not satisfy the equation: {got}"
    for want in case.get("integrals", []):
        found = {g["expr"]: parse(g["expr"]).xreplace(p) for g, p in located(block["integrals"], want["at"])}
        if not spanned(parse(want["expr"]).xreplace(substitution(want["at"])), list(found.values())):
            yield f"first integral missing: {want}"
    order = case.get("lax_order")
    if order and not any(p["order"] == order and commutes(block, p) for p in block["lax_pairs"]):
        yield f"no valid Lax pair of order {order}"
    if "claims" in case and [c["holds"] for c in block["claims"]] != case["claims"]:
        yield f"claims: {[c['holds'] for c in block['claims']]}"
    for key in ("growth", "confined"):
        if key in case and block["discrete"][key] != case[key]:
            yield f"{key}: {block['discrete'][key]}"
    if "degrees" in case:
        want, got = case["degrees"], block["discrete"]["degrees"]
        if len(got) < min(len(want), 6) or any(a != b for a, b in zip(want, got)):
            yield f"degrees: {got}"


def proportional(a, b):
    elsewhere = {s: generic(s, "elsewhere") for s in a.free_symbols}
    return vanishes(a / b - (a / b).xreplace(elsewhere))


def run(command, case, budget):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.deq")
        path.write_text(case["source"], encoding="utf-8")
        call = [*command, VERB.get(case["stage"], "check"), str(path), "--json", "--no-cache"]
        done = subprocess.run([*call, "--budget", str(budget)], capture_output=True, timeout=budget + 20)
    return json.loads(done.stdout)["files"][0]["blocks"][0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--stage")
    parser.add_argument("--id")
    parser.add_argument("--command", default="painleve")
    parser.add_argument("--budget", type=int, default=60)
    args = parser.parse_args()
    cases = [c for f in args.files for c in tomllib.loads(f.read_text(encoding="utf-8"))["case"]]
    cases = [c for c in cases if args.stage in (None, c["stage"]) and args.id in (None, c["id"])]
    right = 0
    for case in cases:
        try:
            block = run(shlex.split(args.command), case, args.budget)
            found = list(faults(case, block))
        except Exception as error:
            block, found = {}, [f"no usable report: {error!r}"]
        right += not found
        print(f"{'FAIL' if found else 'ok':4} {case['id']:44} {block.get('seconds', 0):8.3f} s", flush=True)
        for fault in found:
            print("      ", fault[:300])
    print(f"{right} of {len(cases)} cases right")
    return 0 if cases and right == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
