"""The Painlevé test of a text, run in this process."""

from painleve_lsp.analysis.painleve import stage
from painleve_lsp.model.document import read


def system_of(text):
    (block,) = read(text)
    assert block.system is not None, block.problems
    return block.system


def whole_test(text):
    system = system_of(text)
    *_, results = stage.run(system)
    if results.test.refinable:
        *_, results = stage.refine(system)
    return results.test
