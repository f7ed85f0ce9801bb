import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from frontier import Points, Settings, load_problem, make_problem, solve, sweep
from frontier.tradeoff import cache, runner

CACHED = Settings(effort="quick")


@pytest.fixture
def jobs(monkeypatch):
    """The jobs that were really run."""
    run, done = runner.run_job, []
    monkeypatch.setattr(runner.Runner, "fork", lambda _: None)
    monkeypatch.setattr(runner, "run_job", lambda *args: done.append(args[2]) or run(*args))
    return done


def swept(settings=CACHED, **options):
    frontier = sweep(
        load_problem("example:square-100"), [2, 5], d_max=1, steps=9, settings=settings, **options
    )
    return [(plan.p, plan.D, plan.cost, plan.sites.tolist()) for plan in frontier.plans]


def test_a_second_sweep_solves_nothing_and_equals_an_uncached_one(jobs, cache_folder):
    expected = swept(replace(CACHED, cache=False))
    assert not cache_folder.exists()
    assert swept() == expected
    jobs.clear()
    assert swept() == expected
    assert jobs == []


def test_an_interrupted_sweep_resumes_to_the_same_frontier(jobs):
    def interrupt(progress):
        if progress.done == 10:
            raise KeyboardInterrupt

    expected, whole = swept(replace(CACHED, cache=False)), len(jobs)
    with pytest.raises(KeyboardInterrupt):
        swept(progress=interrupt)
    jobs.clear()
    assert swept() == expected
    assert 0 < len(jobs) <= whole - 8


def test_every_part_of_the_question_is_in_the_key(jobs, monkeypatch):
    xy = [[0, 0], [5, 1], [2, 6], [7, 7]]
    problems = [
        make_problem(Points(xy)),
        make_problem(Points(xy, [1, 1, 1, 2])),
        make_problem(Points(xy), box=(0, 0, 9, 9)),
        make_problem(Points(xy), protect=Points(xy[:2])),
        make_problem(Points(xy), existing=Points(xy[:1])),
    ]
    for problem in problems * 2:
        solve(problem, 2, 1)
    assert len(jobs) == 5
    for settings in (Settings(seed=1), Settings(effort="quick"), Settings(method="blp")):
        solve(problems[0], 2, 1, settings=settings)
    monkeypatch.setattr(cache, "engine_version", lambda: "another")
    solve(problems[0], 2, 1)
    assert len(jobs) == 9


@pytest.mark.parametrize("harm", ["garbage", "truncated", "altered", "other schema"])
def test_a_damaged_cache_gives_the_right_answer_and_heals(harm, cache_folder, jobs):
    expected, path = swept(), cache_folder / "results.sqlite"
    if harm in ("garbage", "truncated"):
        path.write_bytes(b"not a database" * 500 if harm == "garbage" else path.read_bytes()[:9000])
    else:
        with closing(sqlite3.connect(path)) as database, database:
            altered = "UPDATE results SET plans = CAST(replace(plans, '1', '2') AS BLOB)"
            database.execute(altered if harm == "altered" else "ALTER TABLE results DROP COLUMN checksum")
    assert swept() == expected
    jobs.clear()
    assert swept() == expected
    assert jobs == []


@pytest.mark.parametrize("trouble", ["no folder", "read-only", "full"])
def test_a_cache_that_cannot_be_written_only_costs_time(trouble, cache_folder, monkeypatch):
    expected = swept(replace(CACHED, cache=False))
    if trouble == "no folder":
        cache_folder.write_text("a file is in the way")
    else:
        limit = "PRAGMA query_only = ON;" if trouble == "read-only" else "PRAGMA max_page_count = 5;"
        monkeypatch.setattr(cache, "SCHEMA", cache.SCHEMA + limit)
    assert swept() == expected


def test_the_oldest_entries_make_room(cache_folder, monkeypatch):
    def entries():
        with closing(sqlite3.connect(cache_folder / "results.sqlite")) as database:
            return database.execute("SELECT count(*) FROM results").fetchone()[0]

    expected, before = swept(), entries()
    monkeypatch.setattr(cache, "MOST_BYTES", 1)
    assert swept() == expected
    assert 0 < entries() < before


def test_several_users_share_the_cache_at_once():
    with ThreadPoolExecutor(5) as pool:
        results = list(pool.map(lambda _: swept(), range(5)))
    assert results == [swept(replace(CACHED, cache=False))] * 5


def test_an_owners_results_are_erased_from_the_disk(cache_folder, jobs):
    def stored():
        return b"".join(path.read_bytes() for path in cache_folder.iterdir())

    ours, theirs = make_problem([[123456.75, 0], [123460, 0]]), make_problem([[0, 0], [5, 1]])
    solve(theirs, 1, 0)
    with cache.owned_by("us"), closing(cache.Cache(ours, True)) as still_running:
        plan = solve(ours, 2, 0)
        assert still_running.get("anything") is None and b"123456.75" in stored()
        cache.forget("us")
        still_running.put("late", [plan])
        assert b"123456.75" not in stored()
    solve(theirs, 1, 0)
    assert len(jobs) == 2
