"""The words of the language."""

import unicodedata

DECLARATIONS = ("unknowns", "complex", "functions", "sequences", "parameters")
CLAIMS = ("solution", "subequation", "integral", "lax", "transformation")
RESTRICTIONS = ("family", "without", "manifold")
KEYWORDS = (
    "equation",
    *DECLARATIONS,
    "pairs",
    "hamiltonian",
    "let",
    "assume",
    "option",
    *RESTRICTIONS,
    *CLAIMS,
)
OPTIONS = ("perturbation", "degree", "terms", "budget", "expansion", "witness")

# Subscripts made of these letters are derivatives without any declaration, in this order.
VARIABLES = ("x", "y", "z", "t")

# These are variables too where the equation shows it.
SUBSCRIPT_VARIABLES = ("theta", "sigma", "zeta", "eta", "tau", "rho", "phi", "xi", *"XYZTrs", *VARIABLES)
TIMES = ("t", "tau", "T")
# Dimensionless numbers, each of which is one name.
NUMBERS = (
    "Re",
    "Ra",
    "Pr",
    "Pe",
    "Fr",
    "Ma",
    "We",
    "Da",
    "Sc",
    "Gr",
    "Ro",
    "Nu",
    "Le",
    "Bo",
    "Ca",
    "St",
    "Eu",
)
# A comment of another notation that starts with this holds a statement of the language.
DIRECTIVE = "deq:"

# The number π, unless a block gives the name a role.
PI = "pi"

# Rational in exp(u) or exp(I*u).
EXPONENTIAL = (
    "exp",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "sech",
    "csch",
)
INVERSE = ("asin", "acos", "atan", "asinh", "acosh", "atanh")
ELLIPTIC = {"wp": 3, "wpp": 3, "sn": 2, "cn": 2, "dn": 2, "ellipk": 1}
# Their last argument is the parameter m = k², where others write the modulus k.
WITH_MODULUS = ("sn", "cn", "dn", "ellipk")
# Weierstrass's ζ and σ: functions before three arguments, and ordinary names otherwise.
QUASIPERIODIC = ("zeta", "sigma")
# These too are functions only before their arguments, and only where the block has no such name.
COEFFICIENTS = {"erf": 1, "Ai": 1, "Aip": 1, "besselj": 2}
ARITY = dict.fromkeys((*EXPONENTIAL, *INVERSE, "log", "sqrt", "abs", "conj"), 1) | ELLIPTIC
ALIASES = {"ln": "log", "cosec": "csc", "cosech": "csch"} | {"arc" + name[1:]: name for name in INVERSE}

# What Mathematica and Maple call these functions.
SPECIAL_NAMES = {"wp": "WeierstrassP", "wpp": "WeierstrassPPrime", "ellipk": "EllipticK"}
SPECIAL_NAMES |= {"zeta": "WeierstrassZeta", "sigma": "WeierstrassSigma"}
SPECIAL_NAMES |= {name: "Jacobi" + name.upper() for name in ("sn", "cn", "dn")}
SPECIAL_NAMES |= {"Ai": "AiryAi", "Aip": "AiryAiPrime", "besselj": "BesselJ"}
SYMPY_NAMES = {"Ai": "airyai", "Aip": "airyaiprime"}
MATHEMATICA_FUNCTIONS = {
    name: name.capitalize() for name in (*EXPONENTIAL, "log", "sqrt", "erf")
} | SPECIAL_NAMES
MATHEMATICA_FUNCTIONS |= {name: "Arc" + name[1:].capitalize() for name in INVERSE}

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip(_LOWER.split(), "αβγδεζηθικλμνξοπρστυφχψω"))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items() if letter in "γδθλξπσυφψω"}
_SPELLED = {ord(letter): name for name, letter in GREEK.items()} | {ord("ς"): "sigma"}


def ascii_name(text: str) -> str:
    """The one spelling of a name: `α₁` is `alpha_1`, once the lexer has put in the underscore."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SPELLED)


def variable_order(name: str) -> tuple[int, str]:
    return (VARIABLES.index(name) if name in VARIABLES else len(VARIABLES), name)
