"""Workers, the broker and the database fail in turn. No sheet is lost, and every owed run ends once."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import redis
import requests
from celery import Celery

from tests.services.client import CARCASSES_PER_SHEET, Crew, carcass_sheet
from tests.services.conftest import QUICK_RECOVERY
from tests.services.stack import Installation, wait_for

GATED = "--include=tests.services.gated_stage"


@pytest.fixture(scope="module")
def running_stack(migrated_postgres, tmp_path_factory):
    installation = Installation(
        tmp_path_factory.mktemp("stack"), DATABASE_URL=migrated_postgres(), **QUICK_RECOVERY
    )
    try:
        broker = installation.start_redis()
        crew = Crew(installation)
        installation.start_service("web")
        worker = installation.start_service("worker", GATED)
        installation.start_service("beat")
        installation.wait_until_ready()
        yield SimpleNamespace(installation=installation, broker=broker, worker=worker, crew=crew)
    finally:
        installation.close()


@pytest.fixture
def stack(running_stack):
    """With a study that is up to date, and the gate open."""
    stack, folder = running_stack, running_stack.installation.folder
    stack.slug = stack.crew.new_study()
    stack.crew.fresh_estimates(stack.slug)
    (folder / "entered").write_text("")
    stack.hold, stack.fail = folder / "hold", folder / "fail"
    stack.entries = lambda: (folder / "entered").read_text().split()
    yield stack
    stack.hold.unlink(missing_ok=True)
    stack.fail.unlink(missing_ok=True)
    print(stack.installation.logs())


def start_held_run(stack):
    stack.hold.touch()
    run = stack.crew.ask("POST", f"studies/{stack.slug}/runs/")
    wait_for(stack.entries, "the run to reach the gate")
    return run["id"]


def ended(stack, run_id):
    def over():
        run = stack.crew.ask("GET", f"studies/{stack.slug}/runs/{run_id}/")
        return run["finished_at"] and run

    return wait_for(over, "the run to end")


def test_a_run_whose_worker_is_killed_is_taken_up_and_finishes_once(stack):
    run_id = start_held_run(stack)
    stack.worker.kill()
    stack.hold.unlink()
    stack.worker.start()

    assert ended(stack, run_id)["status"] == "done"
    assert stack.entries() == [stack.slug] * 2
    assert stack.crew.runs(stack.slug)[0]["id"] == run_id


def test_sheets_save_while_redis_is_down_and_their_run_follows(stack):
    stack.broker.kill()
    stack.crew.submit(stack.slug)
    assert stack.crew.ask("GET", f"studies/{stack.slug}/estimates/")["stale"]
    ready = requests.get(f"{stack.installation.url}/ready/", timeout=30)
    assert (ready.status_code, ready.json()["broker"]) == (200, "unreachable")

    stack.broker.start()
    assert stack.crew.carcasses_analysed(stack.slug) == CARCASSES_PER_SHEET


def test_the_web_service_stays_healthy_while_redis_is_frozen(stack):
    stack.broker.running.send_signal(signal.SIGSTOP)
    try:
        assert stack.installation.healthy("web")
        assert requests.get(f"{stack.installation.url}/ready/", timeout=30).json()["broker"] == "unreachable"
    finally:
        stack.broker.running.send_signal(signal.SIGCONT)


def test_a_run_happens_although_redis_lost_its_message(stack):
    stack.worker.kill()
    run = stack.crew.ask("POST", f"studies/{stack.slug}/runs/")
    with redis.Redis.from_url(stack.installation.environment["REDIS_URL"]) as broker:
        wait_for(
            lambda: any(b"advance_run" in message for message in broker.lrange("celery", 0, -1)),
            "the message",
        )
        broker.flushall()
    stack.worker.start()

    assert ended(stack, run["id"])["status"] == "done"


def test_a_sheet_submitted_during_a_run_is_left_to_the_next(stack):
    run_id = start_held_run(stack)
    stack.crew.submit(stack.slug)
    stack.hold.unlink()

    assert stack.crew.carcasses_analysed(stack.slug) == CARCASSES_PER_SHEET
    held = stack.crew.ask("GET", f"studies/{stack.slug}/estimates/?run={run_id}")
    assert (held["stale"], held["samples"]["male"]["examined"]) == (True, 0)


def test_a_task_delivered_again_does_its_stage_once(stack):
    run_id = start_held_run(stack)
    with Celery(broker=stack.installation.environment["REDIS_URL"], set_as_current=False) as sender:
        for _ in range(5):
            sender.send_task("estimators.advance_run", [run_id])
    stack.hold.unlink()

    assert ended(stack, run_id)["status"] == "done"
    assert stack.entries() == [stack.slug]


def test_runs_of_two_studies_are_worked_on_at_once(stack):
    start_held_run(stack)
    other = stack.crew.new_study()

    wait_for(lambda: other in stack.entries(), "the second study's run")
    assert stack.crew.runs(stack.slug)[0]["status"] == "running"


def test_a_stage_that_always_fails_ends_the_run_with_its_reason(stack):
    stack.fail.touch()
    run = ended(stack, stack.crew.ask("POST", f"studies/{stack.slug}/runs/")["id"])

    assert run["status"] == "failed"
    assert run["error"] == "The step “Waiting at the gate” failed (ArithmeticError: planted)."
    assert stack.crew.ask("GET", f"studies/{stack.slug}/estimates/")["run"] < run["id"]


def test_a_stage_that_overruns_ends_the_run_with_its_reason(stack):
    stack.worker.kill()
    stack.installation.environment["ESCAPEMENT_STAGE_SECONDS"] = "4"
    stack.worker.start()
    try:
        run = ended(stack, start_held_run(stack))
    finally:
        stack.worker.kill()
        del stack.installation.environment["ESCAPEMENT_STAGE_SECONDS"]
        stack.worker.start()

    assert (run["status"], run["error"]) == (
        "failed",
        "The step “Waiting at the gate” took more than 4 seconds.",
    )


def assert_no_sheet_lost_or_halved(crew, slug, interrupt, recover):
    """Four crews submit without pause while `interrupt` happens, and resend what was not acknowledged."""
    acknowledged, unanswered, stop = [], [], threading.Event()

    def submit_until_stopped():
        for _ in range(2000):
            sheet = carcass_sheet()
            try:
                saved = crew.send("POST", f"studies/{slug}/sheets/", sheet).ok
            except requests.RequestException:
                saved = False
            (acknowledged if saved else unanswered).append(sheet)
            if stop.is_set() or not saved:
                return

    with ThreadPoolExecutor(4) as pool:
        crews = [pool.submit(submit_until_stopped) for _ in range(4)]
        try:
            wait_for(lambda: len(acknowledged) >= 12, "some sheets")
            interrupt()
            wait_for(lambda: unanswered, "a failed request")
        finally:
            stop.set()
    for finished in crews:
        finished.result()
    recover()

    stored = crew.ask("GET", f"studies/{slug}/sheets/?kind=carcass&page_size=1000")["results"]
    assert {sheet["id"] for sheet in acknowledged} <= {sheet["id"] for sheet in stored}
    assert {len(sheet["rows"]["carcasses"]) for sheet in stored} == {CARCASSES_PER_SHEET}
    for sheet in unanswered:
        crew.ask("POST", f"studies/{slug}/sheets/", sheet)
    assert crew.carcasses_analysed(slug) == CARCASSES_PER_SHEET * len(acknowledged + unanswered)


def test_the_database_crashes_during_writes(stack, postgres):
    assert_no_sheet_lost_or_halved(stack.crew, stack.slug, postgres.crash, postgres.start)


def test_the_embedded_server_is_killed_during_writes(install_migrated):
    installation = install_migrated()
    crew = Crew(installation)
    server = installation.serve("--no-examples")

    assert_no_sheet_lost_or_halved(
        crew, crew.new_study(), server.kill, lambda: installation.serve("--no-examples")
    )
