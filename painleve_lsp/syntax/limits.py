"""The limits on input, well above real use. Past one of them comes a refusal, never a wait."""

FILE_CHARACTERS = 2_000_000
BLOCKS = 10_000
BLOCK_CHARACTERS = 60_000
STATEMENTS = 1_000  # in a block
NAME_CHARACTERS = 200
NESTING = 50  # also once `let` is applied
DIGITS = 1_000
EXPONENT = 1_000
DEGREE = 10_000
ORDER = 100  # of a derivative or a shift
UNKNOWNS = 100
SYMBOLS = 100_000  # in a block, once `let` is applied
EXPANDED_TERMS = 1_000_000
MACRO_TOKENS = 10_000  # that the macros of one display add
DISPLAY_CHARACTERS = 20_000
SCRIPT_SYMBOLS = 300_000  # that substituting its definitions may add
STATEMENT_SYMBOLS = 1_000  # that they may add to each statement, once those are spent
INCLUDED_FILES = 100
NOTICES = 50  # in a block
