"""Memory, threads, pooling and failed allocations, measured by the C programs beside this file."""

import json
import os
import subprocess
import sys

import pytest

from support.graphs import mapping
from support.odbc import BUILD, DRIVER, DRIVERS, SOURCE
from support.servers import clean_environment

ITEMS = "SELECT ?x ?name ?price { ?x item:name ?name OPTIONAL { ?x item:price ?price } FILTER REGEX(?name, '.') }"
SANITIZED = "SPARQLODBC_SANITIZER" in os.environ


def measure(program, *arguments, **environment):
    done = subprocess.run([BUILD / "tests" / "odbc" / program, *map(str, arguments)], capture_output=True, text=True,
                          errors="replace", timeout=900, env={**clean_environment(), **environment})
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.unsanitized
@pytest.mark.backends("sqlite", "libpq", "psqlodbc", "sqliteodbc")
@pytest.mark.parametrize("mode", ["stream", pytest.param("scroll", marks=pytest.mark.heavy)])
def test_memory_is_flat_over_two_million_rows(store, mode):
    query = ("SELECT ?x ?a ?b ?c ?d ?e { ?x number:n ?a . [] number:n ?b . [] number:n ?c . [] number:n ?d ."
             " [] number:n ?e } LIMIT 2000000")
    found = measure("stress", mode, 0, store.connection_string(), query)
    assert found["rows"] == 2_000_000 and found["grown_kib"] < 32 * 1024


@pytest.mark.unsanitized
def test_cycles_leave_nothing_behind(store, request):
    """SPARQLODBC_CYCLES sets the count for every backend."""
    many = 10_000 if store.backend == "sqlite" else 200
    count = os.environ.get("SPARQLODBC_CYCLES") or (many if request.config.getoption("heavy") else 30)
    found = measure("stress", "cycles", count, store.connection_string(), ITEMS)
    assert found["rows"] == 3 and found["more_files"] == 0 and found["grown_kib"] < 1024


def manager_settings(folder, general="", driver=""):
    others = "".join(f"[{name}]\nDriver={library}\n" for name, library in DRIVERS.items() if name != "SPARQL")
    (folder / "odbcinst.ini").write_text(f"[ODBC]\n{general}\n[SPARQL]\nDriver={DRIVER}\n{driver}\n{others}")
    return {"ODBCSYSINI": str(folder)}


@pytest.mark.threads
def test_sixteen_threads(store):
    assert measure("stress", "threads", 2, store.connection_string(), ITEMS) == {"rows": 3}


LOADED_BY_LIBLTDL = """
import ctypes, sys, pyodbc
ltdl = ctypes.CDLL("libltdl.so.7", ctypes.RTLD_GLOBAL)  # as in a program that links the manager
connection = pyodbc.connect(sys.argv[1])
ltdl.lt_dlinterface_register.restype = ltdl.lt_dlhandle_iterate.restype = ctypes.c_void_p
ltdl.lt_dlgetinfo.restype = ctypes.POINTER(ctypes.c_char_p)
interface, handle = ctypes.c_void_p(ltdl.lt_dlinterface_register(b"test", None)), None
while handle := ltdl.lt_dlhandle_iterate(interface, ctypes.c_void_p(handle)):
    print(ltdl.lt_dlgetinfo(ctypes.c_void_p(handle))[0].decode())
"""


@pytest.mark.backends("sqliteodbc")
def test_the_nested_manager_leaves_the_programs_libltdl_alone(store):
    """Sharing it is a race between connecting threads, which the sanitizer cannot see inside those libraries."""
    done = subprocess.run([sys.executable, "-c", LOADED_BY_LIBLTDL, store.connection_string()], capture_output=True,
                          text=True, check=True)
    assert str(DRIVER) in done.stdout and "sqlite3odbc" not in done.stdout


@pytest.mark.backends("sqlite", "psqlodbc")
@pytest.mark.parametrize("level", range(4))
def test_each_threading_level(store, tmp_path, level):
    settings = manager_settings(tmp_path, f"Threading={level}", f"Threading={level}")
    assert measure("stress", "threads", 1, store.connection_string(Driver="SPARQL"), ITEMS, **settings) == {"rows": 3}


CANCELLING = """
import contextlib, sys, threading, pyodbc
connection = pyodbc.connect(sys.argv[1])
connection.timeout = int(sys.argv[2])
cursor, has_ended = connection.cursor(), threading.Event()

def keep_cancelling():
    while not has_ended.wait(0.1):
        with contextlib.suppress(pyodbc.Error):
            cursor.cancel()

canceller = threading.Thread(target=keep_cancelling)
canceller.start()
try:
    cursor.execute("SELECT (SUM(?a + ?b + ?c + ?d + ?e + ?f + ?g + ?h) AS ?sum) {"
                   + "".join(f" [] number:n ?{name} ." for name in "abcdefgh") + "}").fetchall()
except pyodbc.Error as failure:
    print(failure.args[0])
has_ended.set()
canceller.join()
print(connection.execute("SELECT (COUNT(*) AS ?count) { ?x number:n ?n }").fetchval())
"""


@pytest.mark.parametrize(("level", "timeout", "state"), [
    (0, 0, "HY008"), pytest.param(3, 1, "HYT00", marks=pytest.mark.backends("sqlite", "libpq", "psqlodbc", "mariadb"))])
def test_cancelling_at_a_threading_level(store, tmp_path, level, timeout, state):
    """At level 3 the manager holds SQLCancel back until the call has returned, so only a time-out ends it."""
    settings = manager_settings(tmp_path, f"Threading={level}", f"Threading={level}")
    done = subprocess.run([sys.executable, "-c", CANCELLING, store.connection_string(Driver="SPARQL"), str(timeout)],
                          capture_output=True, text=True, timeout=60, env={**os.environ, **settings})
    assert (done.stdout, done.stderr) == (f"{state}\n25\n", "")


@pytest.mark.backends("libpq", "psqlodbc")
def test_the_managers_pool_reuses_connections(store, tmp_path):
    def sessions():
        return store.rows("SELECT pg_stat_clear_snapshot(), sessions FROM pg_stat_database"
                          " WHERE datname = current_database()")[0][1]

    settings = manager_settings(tmp_path, "Pooling=Yes", "CPTimeout=600")
    before = sessions()
    found = measure("stress", "cycles", 200, store.connection_string(Driver="SPARQL"), ITEMS, **settings)
    assert found["rows"] == 3 and sessions() - before < 100
    assert measure("stress", "threads", 2, store.connection_string(Driver="SPARQL"), ITEMS, **settings) == {"rows": 3}


EXPIRING_POOL = """
import pyodbc, sys, time
for pause in (2.1, 0):
    connection = pyodbc.connect(sys.argv[1])
    print(connection.execute("SELECT ?name { ?x item:id 2 ; item:name ?name }").fetchval())
    connection.close()
    time.sleep(pause)
"""


@pytest.mark.backends("sqliteodbc")
def test_a_pooled_connection_expires(store, tmp_path):
    settings = manager_settings(tmp_path, "Pooling=Yes", "CPTimeout=1")
    done = subprocess.run([sys.executable, "-c", EXPIRING_POOL, store.connection_string(Driver="SPARQL")],
                          capture_output=True, text=True, timeout=300, env={**os.environ, **settings})
    assert (done.stdout, done.stderr) == ("plain\nplain\n", "")


def assert_survives_faults(string, runs, *script):
    found = measure("allocation_faults", runs, string, *script, ASAN_OPTIONS="detect_leaks=1")
    assert found["refusals"] > 10
    assert SANITIZED or found["step"] == 1  # with the sanitizer, each of an arena's blocks is an allocation


def test_each_allocation_may_fail(store, request):
    if store.dialect != "sqlite" and not request.config.getoption("heavy"):
        pytest.skip("hundreds of connects to a server: run with --heavy")
    assert_survives_faults(store.connection_string(), 20 if SANITIZED else 5000, "plain",
                           "SELECT ?x { ?x item:name ?? }", ITEMS, "SELECT name, COUNT(*) FROM item GROUP BY name")


@pytest.mark.heavy
@pytest.mark.backends("libpq", "psqlodbc", "mariadb")
def test_each_allocation_may_fail_while_a_source_is_described(store, tmp_path):
    path = mapping(tmp_path, "SELECT id, UPPER(name) AS name, ROW_NUMBER() OVER (ORDER BY id) AS n FROM item | i/{id} | name name")
    assert_survives_faults(store.connection_string(Mapping=path), 20 if SANITIZED else 5000, "PLAIN", "SELECT ?x { ?x :name ?? }")


@pytest.mark.backends("sqlite")
def test_each_allocation_may_fail_while_files_load(database):
    shop = SOURCE / "examples" / "shop"
    database.run((shop / "shop.sql").read_text())
    string = database.connection_string(Mapping=shop / "mapping.ttl", Ontology=shop / "ontology.ttl",
                                        Constraints=shop / "constraints.ini", Views=shop / "views")
    assert_survives_faults(string, 40 if SANITIZED else 5000, "a", "SELECT * { ?s ?p ?o FILTER CONTAINS(STR(?o), ?) }",
                           (shop / "purchases.rq").read_text(), "EXPLAIN SELECT * { ?s ?p ?o }")
