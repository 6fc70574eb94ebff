"""The lease on an object store. Its beats are made quicker; the store and its client are real."""

import signal
import time

import fsspec.config
import pytest

import alm
from alm.errors import LostFolderError
from alm.store import lock
from alm.store.folder import LOCK, RunFolder
from alm.store.lock import locked, look, rewrite
from tests.support.services import wait_until


@pytest.fixture(autouse=True)
def _quick_beats(s3, monkeypatch):
    monkeypatch.setattr(lock, "BEAT_SECONDS", 0.05)
    monkeypatch.setattr(lock, "MISSED_BEATS", 2_000)


def test_a_living_lease_is_not_taken_and_a_dead_one_is(monkeypatch):
    run = RunFolder.at("s3://runs/taken")
    with locked(run), pytest.raises(alm.InputError, match="another command is working"), locked(run):
        pass
    assert look(run) is None
    run.write_bytes(LOCK, b"of a command that was killed")
    monkeypatch.setattr(lock, "MISSED_BEATS", 3)
    with locked(run) as lease:
        assert lease.folder.is_held()


@pytest.mark.parametrize("left", [None, b"dead"])
def test_of_two_commands_that_saw_the_same_lock_only_one_gets_it(left):
    run = RunFolder.at(f"s3://runs/race-{bool(left)}")
    if left:
        run.write_bytes(LOCK, left)
    seen = look(run)
    assert (rewrite(run, seen, "faster"), rewrite(run, seen, "slower")) == (True, False)
    assert run.read_bytes(LOCK).startswith(b"faster")


def test_a_command_that_has_lost_its_lease_changes_nothing_more():
    run = RunFolder.at("s3://runs/lost")
    with locked(run) as lease:
        lease.folder.write_bytes("a", b"first")
        wait_until(lambda: rewrite(run, look(run), "another"))
        for change in (
            lambda: lease.folder.write_bytes("a", b"late"),
            lambda: lease.folder.inner("b").write_json("c", {}),
            lambda: lease.folder.remove_files(["a"]),
            lambda: lease.folder.inner("b").copy_from(run, ["a"]),
        ):
            with pytest.raises(LostFolderError, match="taken this folder over"):
                change()
        wait_until(lambda: lease.is_taken)
        with pytest.raises(LostFolderError, match="taken this folder over"):
            lease.check()
    assert (run.files(), run.read_bytes("a"), run.read_bytes(LOCK)[:7]) == ([LOCK, "a"], b"first", b"another")


def test_the_beat_outlives_a_fault_of_the_network_and_a_long_one_stops_the_command(s3, monkeypatch):
    """The server is suspended, and the client gives up on it with an error that is no `OSError`."""
    impatient = {"config_kwargs": {"read_timeout": 0.5, "retries": {"total_max_attempts": 1}}}
    monkeypatch.setitem(fsspec.config.conf, "s3", impatient)
    run = RunFolder.at("s3://runs/fault")
    run.locate("")[0].retries = 1
    with locked(run) as lease:
        s3.send_signal(signal.SIGSTOP)
        try:
            wait_until(lambda: lease.fault)
            with monkeypatch.context() as shorter, pytest.raises(LostFolderError, match=r"not renewed.*timeout"):
                shorter.setattr(lock, "MISSED_BEATS", 1)
                lease.check()
        finally:
            s3.send_signal(signal.SIGCONT)
        back = time.monotonic()
        wait_until(lambda: lease.renewed > back)
        lease.check()
