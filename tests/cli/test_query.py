"""`query` and `explain`: where the statement comes from, errors, streaming and stopping."""

import signal
import socket
import subprocess
import time

import pytest

from support.command import PEOPLE, command_environment, sparqlodbc
from support.odbc import COMMAND

NAME = 'SELECT ?n { ?p people:full_name ?n\n  FILTER (?n != "José") } ORDER BY ?n LIMIT 1\n'
JOHN = "n\r\nJohn Lang\r\n"
# Half a million million rows, which no database finishes.
ENDLESS = "{ ?a numbers:n ?i . ?b numbers:n ?j . ?c numbers:n ?k . ?d numbers:n ?l }"
SILENT = f"SELECT (SUM(?i * ?j + ?k * ?l) AS ?sum) {ENDLESS}"
one_backend = pytest.mark.backends("sqlite")


@pytest.fixture(scope="module")
def people(module_database):
    module_database.run((PEOPLE / "people.sql").read_text())
    module_database.run("CREATE TABLE numbers (n INTEGER PRIMARY KEY)")
    module_database.insert("numbers", [(n,) for n in range(850)])
    return ["--backend", module_database.address]


def start(*arguments):
    return subprocess.Popen([COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                            env=command_environment(), preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")


def test_works_with_nothing_set_up(people):
    done = sparqlodbc("query", *people, "--format", "csv", NAME)
    assert (done.stdout, done.stderr) == (JOHN, "")


def test_backend_may_be_in_braces(people):
    assert sparqlodbc("query", "--backend", "{" + people[1] + "}", "--format=csv", NAME).stdout == JOHN


@one_backend
def test_options_win_over_the_dsn(people, dsn):
    name = dsn(Backend=people[1], Mapping=PEOPLE / "mapping.ttl", Terms="ntriples")
    query = "SELECT ?n { <http://example.com/person/2> :name ?n }"
    assert '\n"John Lang"\n' in sparqlodbc("query", "--dsn", name, query).stdout
    assert "\nJohn Lang\n" in sparqlodbc("query", query, "--dsn", name, "--terms", "values").stdout


@one_backend
@pytest.mark.parametrize("encoding, line_end", [
    ("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("utf-8", " \r")])
def test_files_and_standard_input_however_saved(people, tmp_path, encoding, line_end):
    saved = ("# a comment\n" + NAME).replace("\n", line_end).encode(encoding)
    path = tmp_path / "ma requête.rq"
    path.write_bytes(saved)
    for source, stdin in [(["--file", path], b""), (["-f", path], b""), ([], saved), (["-"], saved),
                          (["--file", "-"], saved)]:
        assert sparqlodbc("query", *people, "--format", "csv", *source, stdin=stdin).stdout == JOHN


@one_backend
def test_standard_input_may_be_a_socket(people):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        ours.sendall(NAME.encode())
        ours.shutdown(socket.SHUT_WR)
        output = subprocess.check_output([COMMAND, "query", *people, "--format", "csv"], stdin=theirs,
                                         env=command_environment())
    assert output.decode() == JOHN


@one_backend
@pytest.mark.parametrize("arguments, stdin, messages", [
    (["SELECT ?n { ?p ?q }"], b"", ["[42000]", "line 1, column 19"]),
    (["DELETE WHERE { ?s ?p ?o }"], b"", ["[25006]"]),
    (["SELECT ?p { ?p people:id ?? }"], b"", ["parameter marker"]),
    (["--file", "missing.rq"], b"", ["missing.rq", "No such file"]),
    (["--mapping", "missing.ttl", "ASK {}"], b"", ["missing.ttl"]),
    (["--optimize", "-no-such-rule", "ASK {}"], b"", ["no-such-rule"]),
    (["--backend", "sqlite:missing.db", "ASK {}"], b"", ["[08001]", "missing.db"]),
    (["--dsn", "missing", "ASK {}"], b"", ["no DSN named missing"]),
    ([], NAME.encode("cp1252"), ["stdin", "line 2", "UTF-8"]),
    ([], b"", ["[42000]"]),
])
def test_errors(people, tmp_path, arguments, stdin, messages):
    done = sparqlodbc("query", *people, *arguments, stdin=stdin, status=1, cwd=tmp_path)
    assert done.stdout == "" and list(tmp_path.iterdir()) == []
    assert [message for message in messages if message not in done.stderr] == []


@one_backend
def test_warnings_stay_out_of_the_answer(people):
    done = sparqlodbc("query", *people, "--format", "csv", "SELECT ?n { ?p people:fullname ?n }")
    assert done.stdout == "n\r\n"
    assert "warning" in done.stderr and "full_name" in done.stderr


@one_backend
def test_a_full_disk_is_an_error(people):
    with open("/dev/full", "w") as full:
        done = subprocess.run([COMMAND, "query", *people, NAME], stdout=full, stderr=subprocess.PIPE, text=True,
                              env=command_environment())
    assert done.returncode == 1 and "No space left" in done.stderr


@pytest.mark.backends("sqlite", "libpq")
@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_rows_stream_until_ctrl_c(people, form):
    with start("query", *people, "--format", form, f"SELECT ?i ?j ?k ?l {ENDLESS}") as process:
        assert all(process.stdout.readline() for _ in range(5000))
        process.send_signal(signal.SIGINT)
        assert "[HY008]" in process.communicate(timeout=60)[1]
    assert process.returncode == 1


@pytest.mark.backends("libpq", "psqlodbc", "mariadb")
def test_ctrl_c_stops_the_server(people, module_database):
    running = ("SELECT 1 FROM information_schema.processlist WHERE id <> CONNECTION_ID() AND info LIKE '%SUM(%'"
               if module_database.dialect == "mariadb" else
               "SELECT 1 FROM pg_stat_activity WHERE pid <> pg_backend_pid() AND state = 'active'"
               " AND datname = current_database() AND now() - query_start > '0.3 s' AND query ~* 'SUM\\(|fetch'")
    with start("query", *people, SILENT) as process:
        try:
            wait_until(lambda: module_database.rows(running))
            process.send_signal(signal.SIGINT)
            assert "[HY008]" in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    wait_until(lambda: not module_database.rows(running))


@pytest.mark.backends("sqlite", "libpq")
def test_timeout(people):
    assert "[HYT00]" in sparqlodbc("query", *people, "--timeout", "1", SILENT, status=1).stderr


@pytest.fixture
def preference(people):
    return [*people, "--mapping", PEOPLE / "mapping.ttl", "--file", PEOPLE / "preference.rq"]


def test_explained_sql_runs_as_it_is(preference, module_database):
    sql = sparqlodbc("explain", *preference, "--format", "sql").stdout
    assert "JOIN" not in sql
    assert ("John Lang", "joe@perso.org") in module_database.rows(sql)
    assert "JOIN" in sparqlodbc("explain", *preference, "--format", "sql", "--optimize", "none").stdout


@one_backend
def test_explain_is_what_the_driver_gives(preference, people, module_database):
    statement = "EXPLAIN " + (PEOPLE / "preference.rq").read_text()
    rows = module_database.connect(Mapping=PEOPLE / "mapping.ttl").execute(statement).fetchall()
    shown = sparqlodbc("explain", *preference).stdout
    assert shown.splitlines() == [row[0] for row in rows]
    assert "left-join" in shown
    assert sparqlodbc("query", *people, "--mapping", PEOPLE / "mapping.ttl", statement).stdout == shown


@one_backend
def test_graphviz_draws_the_plan(preference):
    source = sparqlodbc("explain", *preference, "--format", "dot").stdout
    drawn = subprocess.run(["dot", "-Tsvg"], input=source, capture_output=True, text=True, check=True,
                           env=command_environment())
    assert "people" in drawn.stdout


@one_backend
def test_explain_places_errors_in_the_users_text(people):
    assert "line 1, column 19" in sparqlodbc("explain", *people, "SELECT ?n { ?p ?q }", status=1).stderr
