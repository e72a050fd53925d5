"""Workers and handlers that misbehave, and work that is cancelled."""

import asyncio
import sys

import psutil
import pytest
import pytest_asyncio
from lsp_session import SERVER, is_gone, serving, until
from lsprotocol import types
from pygls.exceptions import JsonRpcRequestCancelled

pytestmark = pytest.mark.asyncio(loop_scope="module")

SETTINGS = {"stages": {"solve": False}, "budget": 600}
HEALTHY = "\n\nv'' = 6v^2 + x^2"

# A server whose own process prints, and fails to word a block named `cursed`.
CARELESS = f"""
import os
from painleve_lsp.report import diagnostics as module
real = module.diagnostics
def careless(state):
    print("stray")
    os.write(1, b"Content-Length: 9")
    return 1 / 0 if state.block.name == "cursed" else real(state)
module.diagnostics = careless
{SERVER}
"""


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def server(tmp_path_factory):
    async with serving(tmp_path_factory.mktemp("server"), settings=SETTINGS, program=CARELESS) as session:
        yield session


@pytest_asyncio.fixture(loop_scope="module")
async def session(server):
    yield server
    for uri in list(server.texts):
        server.close(uri)
    server.configure(**SETTINGS)
    (server.folder / "journal").unlink(missing_ok=True)
    assert server.client.error is None


def lines(session, uri, code):
    return [diagnostic.range.start.line for diagnostic in session.diagnostics(uri, code)]


async def test_a_crash_affects_its_block_alone(session):
    uri = await session.analysed("u' = crashtest u^2" + HEALTHY)
    assert lines(session, uri, "internal") == [0]
    assert session.verdicts(uri)[-1] == "fail"
    await session.analysed("u' = 2 u^2" + HEALTHY, uri)
    assert session.verdicts(uri) == ["pass", "fail"]
    assert not session.diagnostics(uri, "internal")


async def test_killed_workers_are_replaced(session):
    uri = session.write("u' = sticktest u^2" + HEALTHY)
    await until(lambda: session.ran("fault") and "fail" in session.verdicts(uri))
    for worker in session.process.children():
        worker.kill()
    await session.settle(uri)
    assert lines(session, uri, "internal") == [0]
    assert session.verdicts(await session.analysed("u' = 3 u^2")) == ["pass"]


async def test_a_block_out_of_memory_keeps_its_results(session):
    uri = session.write("u'' = hogtest u^2" + HEALTHY)
    (fault,) = await until(lambda: session.ran("fault"))
    session.configure(**SETTINGS, memory=180)
    await session.settle(uri)
    (stop,) = session.diagnostics(uri, "budget")
    assert stop.range.start.line == 0 and "180 MB" in stop.message
    assert lines(session, uri, "family") == [0, 2]
    await until(lambda: not psutil.pid_exists(fault["pid"]))


async def test_a_block_out_of_time_keeps_its_results_and_can_go_deeper(session):
    uri = await session.analysed("option budget = 0.3\nu'' = spintest u^2")
    assert "0.3 s" in session.diagnostics(uri, "budget")[0].message
    (lens,) = [
        c.command for c in await session.ask("codeLens", uri) if c.command.command == "painleve.deepen"
    ]
    await session.execute(lens.command, *lens.arguments)
    await until(lambda: any("1.2 s" in d.message for d in session.diagnostics(uri, "budget")))
    assert session.diagnostics(uri, "family")


async def test_a_stray_print_does_not_reach_the_protocol(session):
    uri = await session.analysed("u' = chattertest u^2")
    assert session.verdicts(uri) == ["pass"]
    await until(lambda: "stray" in session.log and "Content-Length: 2" in session.log)


async def test_an_internal_error_is_one_diagnostic_and_a_traceback(session):
    uri = await session.analysed("u' = blundertest u^2 + blunderidentify" + HEALTHY)
    assert lines(session, uri, "internal") == [0]
    await until(lambda: "in blunder" in session.log and "KeyError: 'planted'" in session.log)


async def test_an_internal_error_in_the_server_s_own_process(session):
    uri = await session.analysed("equation cursed\nu' = u^2\nequation fine" + HEALTHY)
    assert lines(session, uri, "internal") == [0]
    assert session.verdicts(uri) == ["fail"]
    await until(lambda: "ZeroDivisionError" in session.log)


async def test_an_edit_stops_stale_work(session):
    uri = session.write("u' = spintest u^2")
    await until(lambda: session.ran("fault"))
    await session.analysed("u' = 4 u^2", uri)
    await until(lambda: session.ran("end", parameters=["spintest"]))


async def test_a_cancelled_request_stops_its_work(session):
    uri = await session.analysed("u' = spinsolve u^2")
    request = asyncio.create_task(session.execute("painleve.solve", uri, 0, msg_id="mine"))
    await until(lambda: session.ran("fault"))
    session.client.cancel_request(types.CancelParams(id="mine"))
    with pytest.raises(JsonRpcRequestCancelled):
        await request
    await until(lambda: session.ran("end", stage="solve") and session.diagnostics(uri, "budget"))
    assert session.verdicts(uri) == ["pass"]


async def test_cancelling_the_progress_stops_the_work(session):
    def shown():
        reports = session.client.progress_reports.items()
        return [token for token, values in reports if values and values[-1].kind != "end"]

    await until(lambda: not shown())
    uri = session.write("u' = spintest u^2")
    (token,) = await until(lambda: session.ran("fault") and shown())
    assert session.client.progress_reports[token][0].cancellable
    session.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    await session.settle(uri)
    assert "cancelled" in session.diagnostics(uri, "budget")[0].message
    await until(lambda: session.ran("end", parameters=["spintest"]) and not shown())


async def test_settings_take_effect_at_once(session):
    uri = await session.analysed("u' = 5 u^2 + spinsolve")
    assert not session.ran(stage="solve")
    session.configure(budget=600, memory="plenty")
    await until(lambda: session.ran("fault", stage="solve"))
    assert "painleve.memory" in session.client.messages[-1].message
    session.configure(budget=0.5)
    await until(lambda: any("0.5 s" in d.message for d in session.diagnostics(uri, "budget")))


async def test_no_worker_outlives_a_killed_server(tmp_path):
    # Except on Linux, a worker that is stuck in one call lasts until its budget is spent.
    settings = SETTINGS if sys.platform == "linux" else SETTINGS | {"budget": 20}
    async with serving(tmp_path, settings=settings) as session:
        session.write("u' = sticktest u^2\n\nu' = straytest u^2")
        await until(lambda: len(session.ran("fault")) == 2)
        workers = await until(session.process.children)
        session.process.kill()
        await until(lambda: all(map(is_gone, workers)) and session.client._server.returncode is not None)
