"""Every action that is offered on the samples leaves a file that reads, and whose claims hold."""

from dataclasses import replace
from pathlib import Path

import pytest
import pytest_asyncio
from lsp_session import serving

from painleve_lsp import runtime
from painleve_lsp.model.document import read

pytestmark = pytest.mark.asyncio(loop_scope="module")

SAMPLES = sorted((Path(__file__).parents[2] / "samples").glob("*.deq"))


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def session(tmp_path_factory):
    settings = {"stages": {"truncate": True}, "budget": 1}
    async with serving(tmp_path_factory.mktemp("server"), settings=settings) as session:
        yield session


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
@pytest.mark.slow
async def test_every_action(session, sample):
    text = sample.read_text(encoding="utf-8")
    uri = await session.analysed(text)
    assert not session.diagnostics(uri, "internal")
    offered = [
        (block, action.title, session.edited(uri, action.edit))
        for block in read(text)
        for action in await session.actions(uri, block.line - 1)
        if getattr(action, "edit", None)
    ]
    session.close(uri)
    assert offered
    for block, title, edited in offered:
        blocks = read(edited)
        errors = [notice for b in blocks for notice in b.problems if notice.severity == "error"]
        assert not errors, title
        changed = next(b for b in blocks if b.start == block.start)
        inserted = tuple(claim for claim in changed.system.claims if claim not in block.system.claims)
        if inserted and changed.system.relations == block.system.relations:
            (outcome,) = runtime.run([replace(changed.system, claims=inserted)], ("claims",), cache=False)
            assert all(claim.holds for claim in outcome.results.claims), (title, changed.text)


async def test_an_insertion_is_checked_and_not_offered_again(session):
    uri = await session.analysed("option budget = 120\r\nu_t + 6 u u_x + u_xxx = 0\r\n")
    applied = set()
    while fresh := [a for a in await session.actions(uri, 0) if a.title.startswith("Insert")]:
        assert fresh[0].title not in applied
        applied.add(fresh[0].title)
        await session.analysed(session.edited(uri, fresh[0].edit), uri)
        assert not [d.message for d in session.diagnostics(uri) if d.severity == 1]
    text = session.texts[uri]
    assert text.count("\n") == text.count("\r\n")
    assert {"solution", "lax"} <= {claim.kind for claim in read(text)[0].system.claims}
