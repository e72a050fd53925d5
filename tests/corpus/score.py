"""Score the product's JSON reports against corpus files. Exits 1 if any case falls short.

Comparison is numerical, at 60 digits, so the form in which a result is written does not matter.
Reported solutions, subequations, reductions and Lax pairs are also substituted back into the equation.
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
from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

import mpmath as mp
import sympy as sp

mp.mp.dps = 60
TINY = 1e-12
VERB = {"solve": "solve", "truncate": "truncate"}


@cache
def weierstrass(z, g2, g3):
    """wp, its derivative, zeta and sigma: the Laurent series at a fraction of z, then duplication."""
    with mp.extradps(60):
        size = abs(z) * max(abs(g2) ** 0.25, abs(g3) ** (1 / 6))
        halvings = max(0, int(mp.log(size, 2)) + 6) if size else 0
        z, c = mp.mpc(z) / 2**halvings, {2: mp.mpc(g2) / 20, 3: mp.mpc(g3) / 28}
        for k in range(4, 36):
            c[k] = 3 * sum(c[m] * c[k - m] for m in range(2, k - 1)) / ((2 * k + 1) * (k - 3))
        terms = {2 * k: c[k] * z ** (2 * k) for k in c}
        p = (1 + sum(terms.values())) / z**2
        slope = (-2 + sum((n - 2) * t for n, t in terms.items())) / z**3
        primitive = (1 - sum(t / (n - 1) for n, t in terms.items())) / z
        entire = z * mp.exp(-sum(t / (n * (n - 1)) for n, t in terms.items()))
        for _ in range(halvings):
            tangent = (6 * p**2 - g2 / 2) / slope
            double = tangent**2 / 4 - 2 * p
            primitive, entire = 2 * primitive + tangent / 2, -slope * entire**4
            p, slope = double, tangent * (p - double) - slope
        return p, slope, primitive, entire


def special(name, number, derivative):
    """A SymPy function, from its numerical value and its derivative by its first argument."""

    def evaluated(self, prec):
        if self.free_symbols:
            return None
        try:
            return sp.sympify(number(*(a._to_mpmath(250) for a in self.args)))
        except (ValueError, ZeroDivisionError):  # An infinite argument, or a pole.
            return sp.nan

    methods = {
        "_imp_": staticmethod(number),
        "_eval_evalf": evaluated,
        "fdiff": lambda f, _=1: derivative(*f.args),
    }
    return type(name, (sp.Function,), methods)


wp = special("wp", lambda *a: weierstrass(*a)[0], lambda *a: wpp(*a))
wpp = special("wpp", lambda *a: weierstrass(*a)[1], lambda *a: 6 * wp(*a) ** 2 - a[1] / 2)
zeta = special("wzeta", lambda *a: weierstrass(*a)[2], lambda *a: -wp(*a))
sigma = special("wsigma", lambda *a: weierstrass(*a)[3], lambda *a: zeta(*a) * sigma(*a))
sn = special("sn", lambda z, m: mp.ellipfun("sn", z, m=m), lambda *a: cn(*a) * dn(*a))
cn = special("cn", lambda z, m: mp.ellipfun("cn", z, m=m), lambda *a: -sn(*a) * dn(*a))
dn = special("dn", lambda z, m: mp.ellipfun("dn", z, m=m), lambda *a: -a[1] * sn(*a) * cn(*a))

ELEMENTARY = (
    "sqrt exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh acosh atanh erf"
)
FUNCTIONS = {name: getattr(sp, name) for name in ELEMENTARY.split()}
FUNCTIONS |= {"wp": wp, "wpp": wpp, "zeta": zeta, "sigma": sigma, "sn": sn, "cn": cn, "dn": dn}
CONSTANTS = {"I": sp.I, "pi": sp.pi}


def parse(text):
    names = {}

    def rename(match):
        name, called = match.groups()
        key = ("f" if called else "n") + name
        names[key] = FUNCTIONS[name] if called else CONSTANTS.get(name, sp.Symbol(name))
        return key + called

    return sp.sympify(re.sub(r"([A-Za-z]\w*)(\(?)", rename, str(text)), locals=names, rational=True)


def readable(solution):
    """Whether every function in the solution is one that can be evaluated here."""
    return set(re.findall(r"(\w+)\(", " ".join(solution["values"].values()))) <= set(FUNCTIONS)


def substitution(table):
    return {sp.Symbol(name): parse(text) for name, text in table.items()}


def generic(symbol, seed=0):
    return sp.Rational(random.Random(f"{symbol}{seed}").randint(600, 1900), 1009)


def value(expr, point=None):
    """The expression's value at the point, its other symbols at generic values."""
    expr = sp.sympify(expr).xreplace(point or {})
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
    moves = any(abs(value(parse(v).diff(x), point)) > TINY**3 for v in solution["values"].values())
    relations = (with_functions(parse(r), solution["values"]) for r in block["relations"])
    return moves and all(vanishes(r, point) for r in relations)


def implies(block, subequation, point):
    """Whether a solution of the subequation, as a Taylor series at a generic point, solves the ODE."""
    name, x = block["unknowns"][0], block["variables"][0]
    u, slope = sp.symbols(f"{name} {name}_{x}")
    relation = parse(block["relations"][0])
    order = max(j[1].total() for s in relation.free_symbols if (j := jet(s, [name])))
    curve = sp.Poly(sp.numer(sp.together(parse(subequation["expr"]))), u, slope)

    def taylor(c):
        return [value(c.diff(sp.Symbol(x), k), point) / mp.factorial(k) for k in range(order + 1)]

    terms = [(a, b, taylor(c)) for (a, b), c in curve.terms()]
    start = value(u, point)
    by_slope = [
        sum(c[0] * start**a for a, b, c in terms if b == k) for k in range(curve.degree(slope), -1, -1)
    ]
    try:
        roots = mp.polyroots(by_slope, maxsteps=400, extraprec=400)
    except (ZeroDivisionError, mp.libmp.NoConvergence):
        return False
    for root in roots:
        series = [start, root]
        pivot = sum(b * c[0] * start**a * root ** (b - 1) for a, b, c in terms if b)
        while pivot and (n := len(series)) <= order:
            derivative = [k * c for k, c in enumerate([*series, 0])][1:]
            rest = sum(last_of_product([c] + [series] * a + [derivative] * b, n) for a, b, c in terms)
            series.append(-rest / (n * pivot))
        jets = {
            sp.Symbol(f"{name}_{x * n}"): sp.sympify(c * mp.factorial(n)) for n, c in enumerate(series) if n
        }
        if pivot and vanishes(relation, point | jets):
            return True
    return False


def last_of_product(factors, length):
    product = [1] + [0] * (length - 1)
    for factor in factors:
        product = [mp.fdot(product[: k + 1], factor[k::-1]) for k in range(length)]
    return product[-1]


def commutes(block, pair):
    """Whether the pair's cross derivatives vanish on the equations, and not identically."""
    bases = [*block["unknowns"], *(head.rpartition("_")[0] for head in pair["rules"])]

    def named(base, letters):
        return sp.Symbol(f"{base}_{''.join(sorted(letters.elements()))}" if letters else base)

    def jets(expr):
        return {s: found for s in expr.free_symbols if (found := jet(s, bases))}

    def read(text):
        expr = parse(text)
        return expr.xreplace({s: named(*found) for s, found in jets(expr).items()})

    def apply(expr, letters):
        for letter in letters.elements():
            chain = (
                expr.diff(s) * named(base, order + Counter(letter)) for s, (base, order) in jets(expr).items()
            )
            expr = expr.diff(sp.Symbol(letter)) + sum(chain)
        return expr

    def reduce(expr, rules):
        for _ in range(40):
            table = {
                s: apply(body, order - head[1])
                for s, (base, order) in jets(expr).items()
                for head, body in rules
                if head[0] == base and head[1] <= order
            }
            if not table:
                break
            expr = sp.expand(expr.xreplace(table))
        return expr

    rules = [(jet(sp.Symbol(head), bases), read(body)) for head, body in pair["rules"].items()]
    crosses = [
        reduce(apply(a, second[1] - first[1]) - apply(b, first[1] - second[1]), rules)
        for (first, a), (second, b) in combinations(rules, 2)
        if first[0] == second[0]
    ]
    shell = []
    for relation in map(read, block["relations"]):
        top, head = max(jets(relation).items(), key=lambda j: (j[1][1]["t"], j[1][1].total(), j[0].name))
        shell.append((head, sp.solve(relation, top)[0]))
    spectral = len(block["variables"]) > 2 or any(body.has(sp.Symbol(pair["spectral"])) for _, body in rules)
    return spectral and all(vanishes(reduce(c, shell)) for c in crosses) and not all(map(vanishes, crosses))


def reduces(block, reduction):
    """Whether the block's relations follow from the reduced ODEs, under the stated change of variables."""
    letter, argument, unknowns = reduction["variable"], parse(reduction["argument"]), reduction["unknowns"]
    variable, rules = sp.Symbol(letter), {}

    def orders(expr):
        return {s: found[1].total() for s in expr.free_symbols if (found := jet(s, unknowns))}

    def derivative(expr, x):
        higher = {
            s: sp.Symbol(s.name + (letter if order else "_" + letter)) for s, order in orders(expr).items()
        }
        chain = expr.diff(variable) + sum(expr.diff(s) * above for s, above in higher.items())
        result = expr.diff(x) + argument.diff(x) * chain
        for _ in rules:
            result = result.xreplace(rules)
        return result

    for relation in map(parse, reduction["relations"]):
        order, name = max((order, s.name) for s, order in orders(relation).items() if s not in rules)
        if not order:
            return False
        rules[sp.Symbol(name)] = sp.solve(relation, sp.Symbol(name))[0]
    for relation in map(parse, block["relations"]):
        table = {}
        for symbol in relation.free_symbols:
            if found := jet(symbol, reduction["values"]):
                table[symbol] = parse(reduction["values"][found[0]])
                for x in found[1].elements():
                    table[symbol] = derivative(table[symbol], sp.Symbol(x))
        if not vanishes(relation.xreplace(table).xreplace({variable: argument})):
            return False
    return bool(argument.free_symbols) and any(orders(parse(v)) for v in reduction["values"].values())


def real_and_bounded(block, solution):
    """Whether a real form, at its own example, stays real and of moderate size along the real line."""
    if not solution.get("real"):
        return False
    point = substitution(solution["real"]["example"])
    if not all(vanishes(parse(c), point) for c in solution["constraints"]):
        return False
    x, *others = map(sp.Symbol, block["variables"])
    for text in solution["values"].values():
        expr = parse(text).xreplace(point | {t: generic(t) for t in others})
        if expr.free_symbols - {x}:
            return False
        function = sp.lambdify(x, expr, "mpmath")
        with mp.workdps(20):
            values = [mp.mpc(function(mp.mpf(k) / 47 + mp.mpf("0.001"))) for k in range(-1000, 1000)]
        steps = [abs(a - b) for a, b in pairwise(values)]
        size = max(map(abs, values))
        if any(abs(v.imag) > 1e-9 * size for v in values) or max(steps) > size / 4:  # a pole makes a jump
            return False
    return True


def lies_in(got, point):
    """Whether the constraints of a reported case hold at the point. A sequence's value is a formula in n."""

    def term(match):
        return "(" + re.sub(r"\bn\b", f"({match[2]})", point[match[1]]) + ")"

    texts = (re.sub(r"(\w+)\[([^]]*)\]", term, c) for c in got["constraints"])
    return all(vanishes(with_functions(parse(text), point)) for text in texts)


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
        aside = [got["verdict"] == "weak" or got["exception"] for got in block["cases"]]
        expected = all(any(column) or excused for column, excused in zip(zip(*hits), aside))
        if trivial or not all(map(any, hits)) or not expected:
            yield f"cases differ: {block['cases']}"
    for point in case.get("includes", []):
        elsewhere = {name: f"{name}_other + n^2" for name in point}
        if not any(lies_in(got, point) and not lies_in(got, elsewhere) for got in block["cases"]):
            yield f"no case holds at {point}"

    subequations, solutions = (
        block.get("subequations", []),
        list(filter(readable, block.get("solutions", []))),
    )
    for want in case.get("subequation", []):
        if not any(
            all(got[key] == want[key] for key in ("degree", "genus") if key in want)
            and implies(block, got, point)
            and ("expr" not in want or proportional(parse(want["expr"]), parse(got["expr"]).xreplace(point)))
            for got, point in located(subequations, want.get("at", {}))
        ):
            yield f"subequation missing: {want}"
    for want in case.get("solution", []):
        spelt = re.compile(rf"\b({want['written']})\(" if "written" in want else "")
        of_kind = [s for s in solutions if s["kind"] == want["kind"] and spelt.search(str(s["values"]))]
        of_kind = [s for s in of_kind if not want.get("real") or real_and_bounded(block, s)]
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
    of_order = (p for p in block.get("lax_pairs", []) if p["order"] == case.get("lax_order"))
    if "lax_order" in case and not any(commutes(block, p) for p in of_order):
        yield f"no valid Lax pair of order {case['lax_order']}"
    if case.get("lax") and not any(commutes(block, p) for p in block["lax_pairs"]):
        yield "no valid Lax pair"
    if "named" in case and (block["identity"] or {}).get("name") != case["named"]:
        yield f"identity: {block['identity']}"
    reached = {(r["identity"] or {}).get("name") for r in block.get("reductions", [])}
    if not reached >= set(case.get("reduces_to", [])):
        yield f"reductions: {reached}"
    for got in block.get("reductions", []):
        if not reduces(block, got):
            yield f"reported reduction does not follow: {got}"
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
    parser.add_argument("--need", type=float, default=100, help="the per cent of cases that must be right")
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
    return 0 if cases and 100 * right >= args.need * len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
