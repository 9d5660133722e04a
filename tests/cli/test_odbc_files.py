"""`install`, `uninstall` and `dsn`: the driver manager reads what they write, and nothing else changes."""

import os
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from support.command import PEOPLE, private_odbc_files, sparqlodbc
from support.odbc import DRIVER

# libodbcinst alone would drop the comments, break the long line and respell the rest.
THEIRS = (b"# mine, caf\xe9\r\n[ODBC]\nPooling = No\n\n\n; the warehouse\n[other]\n  Driver = libother.so\n"
          b"Token=" + b"x" * 1500 + b"\nflag\n# the end\n")


class Machine:
    def __init__(self, folder):
        self.folder = folder
        self.environment = private_odbc_files(folder)
        self.drivers, self.system_dsns = folder / "etc" / "odbcinst.ini", folder / "etc" / "odbc.ini"
        self.dsns = folder / "home" / ".odbc.ini"
        with closing(sqlite3.connect(folder / "people.db")) as link:
            link.executescript((PEOPLE / "people.sql").read_text())

    def __call__(self, *arguments, status=0):
        return sparqlodbc(*arguments, status=status, env=self.environment, cwd=self.folder)

    def add(self, name, *options, status=0):
        return self("dsn", "add", name, "--backend", "sqlite:people.db", *options, status=status)

    def isql(self, *target):
        """From another folder, so that a relative path would fail."""
        return subprocess.run(["isql", "-b", "-v", "-x0x2C", *target], cwd="/", capture_output=True, text=True,
                              input="SELECT ?n { ?p people:full_name ?n ; people:id 2 }\n",
                              env={**os.environ, **self.environment}).stdout


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_install_and_uninstall_can_be_repeated_and_undone(machine):
    machine.drivers.write_bytes(THEIRS)
    machine("install")
    installed = machine.drivers.read_bytes()
    assert installed.startswith(THEIRS)
    assert machine.isql("-k", f"Driver=SPARQL;Backend=sqlite:{machine.folder}/people.db") == "John Lang\n"
    machine("install")
    assert machine.drivers.read_bytes() == installed
    for _ in range(2):
        machine("uninstall")
        assert machine.drivers.read_bytes() == THEIRS


def test_install_keeps_what_the_user_added(machine):
    machine.drivers.write_text("[sparql]\n# tuned\nThreading = 0\ndriver = /old/libsparqlodbc.so\n\n[next]\nDriver=x\n")
    machine("install")
    text = machine.drivers.read_text()
    assert f"Driver={DRIVER}\n# tuned\nThreading = 0\n\n[next]\n" in text and "/old/" not in text


def test_uninstall_may_be_limited_to_one_copy(machine):
    machine("install")
    machine("uninstall", "--driver", "/elsewhere/libsparqlodbc.so")
    assert "[SPARQL]" in machine.drivers.read_text()
    machine("uninstall", "--driver", DRIVER)
    assert machine.drivers.read_text() == ""


def test_install_needs_the_driver_to_exist(machine):
    assert "missing.so" in machine("install", "--driver", "missing.so", status=1).stderr
    assert not machine.drivers.exists()


def test_dsn_add_and_remove_can_be_repeated_and_undone(machine):
    machine.dsns.write_bytes(THEIRS)
    machine.add("people")
    added = machine.dsns.read_bytes()
    assert added.startswith(THEIRS)
    assert machine.isql("people") == "John Lang\n"
    machine.add("people")
    assert machine.dsns.read_bytes() == added
    for _ in range(2):
        machine("dsn", "remove", "people")
        assert machine.dsns.read_bytes() == THEIRS


def test_dsn_names_the_driver_once_it_is_registered(machine):
    machine("install")
    machine.add("people", "--system")
    assert "Driver=SPARQL\n" in machine.system_dsns.read_text() and not machine.dsns.exists()
    assert machine.isql("people") == "John Lang\n"


def test_a_users_registration_serves_only_that_users_dsns(machine):
    machine("install", "--user")
    assert not machine.drivers.exists()
    machine.add("mine")
    machine.add("everyones", "--system")
    assert machine("dsn", "list").stdout == f"mine\tuser\tSPARQL\neveryones\tsystem\t{DRIVER}\n"
    assert machine.isql("mine") == machine.isql("everyones") == "John Lang\n"
    machine("uninstall")
    assert (machine.dsns.parent / ".odbcinst.ini").read_text() == ""


def test_adding_again_replaces_the_keys_and_keeps_the_rest(machine):
    machine.dsns.write_text("[people]\nDescription=ours\n; why\nDriver=SPARQL\nmapping=old.ttl\n# theirs\n[other]\nA=b")
    machine.add("people", "--terms", "ntriples")
    text = machine.dsns.read_text()
    assert "old.ttl" not in text and text.endswith("Description=ours\n; why\n# theirs\n[other]\nA=b")
    assert machine.isql("people") == '"John Lang"\n'
    machine("dsn", "remove", "--dsn", "PEOPLE")
    assert machine.dsns.read_text() == "; why\n# theirs\n[other]\nA=b"


def test_another_drivers_dsn_is_left_alone(machine):
    machine.dsns.write_bytes(THEIRS)
    assert "another driver" in machine.add("other", status=1).stderr
    assert "another driver" in machine("dsn", "remove", "other", status=1).stderr
    assert machine.dsns.read_bytes() == THEIRS


@pytest.mark.parametrize("name", ["a;b=c #d.db", "{é}}.db", "ends in a space "])
def test_values_are_read_back_as_given(machine, name):
    (machine.folder / "people.db").rename(machine.folder / name)
    machine("dsn", "add", "odd", "--backend", f"sqlite:{name}")
    assert machine.isql("odd") == "John Lang\n"


@pytest.mark.parametrize("value, reason", [("a\n[other]", "line break"), ("x" * 1000, "too long")],
                         ids=["line break", "long"])
def test_values_that_the_file_cannot_hold_are_refused(machine, value, reason):
    machine.dsns.write_bytes(THEIRS)
    message = machine.add("people", "--pwd", value, status=1).stderr
    assert reason in message and value not in message
    assert machine.dsns.read_bytes() == THEIRS


def test_list_shows_no_password(machine):
    assert machine("dsn", "list").stdout == ""
    machine.dsns.write_bytes(THEIRS)
    machine("install")
    machine("dsn", "add", "remote", "--system", "--backend", "postgresql://me:secret@127.0.0.1/shop")
    assert machine("dsn", "list").stdout == "other\tuser\tlibother.so\nremote\tsystem\tSPARQL\n"
    assert machine("dsn", "list", "--system").stdout == "remote\tsystem\tSPARQL\n"


def test_a_new_file_is_private_and_an_old_one_keeps_its_mode_and_link(machine):
    assert machine.add("first", "--pwd", "secret").stderr == ""
    assert machine.dsns.stat().st_mode & 0o777 == 0o600
    target = machine.dsns.rename(machine.folder / "dotfiles.ini")
    target.chmod(0o664)
    machine.dsns.symlink_to(target)
    assert "every user may read" in machine.add("second", "--pwd", "secret").stderr
    assert machine.dsns.is_symlink() and "[second]" in target.read_text()
    assert target.stat().st_mode & 0o777 == 0o664


def test_concurrent_additions_all_land(machine):
    names = [f"dsn{number}" for number in range(12)]
    with ThreadPoolExecutor(len(names)) as pool:
        list(pool.map(machine.add, names))
    assert sorted(line.split("\t")[0] for line in machine("dsn", "list").stdout.splitlines()) == sorted(names)
    assert [path.name for path in machine.dsns.parent.iterdir()] == [".odbc.ini"]
