"""Real clients: each reads typed values, NULLs and non-ASCII text, and binds a parameter if it can.

The snippets of docs/clients.md are run too, as they stand there.
"""

import json
import os
import re
import subprocess
import sys

import pytest

from support.odbc import SOURCE

pytestmark = [pytest.mark.heavy, pytest.mark.unsanitized, pytest.mark.backends("sqlite", "libpq")]

PATTERN = """?x item:id ?id ; item:name ?name OPTIONAL { ?x item:price ?price } OPTIONAL { ?x item:weight ?weight } \
OPTIONAL { ?x item:stocked ?stocked } OPTIONAL { ?x item:made ?made }"""
ALL = f"SELECT ?id ?name ?price ?weight ?stocked ?made {{ {PATTERN} FILTER (?id != 2) }} ORDER BY ?id"
BY_NAME = "SELECT ?id { ?x item:id ?id ; item:name ?name FILTER (?name = ?) }"
NAME, WIDEST = "Zoë 東京 😀", "😀" * 8
AS_TEXT = [["1", NAME, "12.25", "80.25", "1", "2018-10-08"], ["3", WIDEST, None, None, None, None]]


def run(command, text="", **variables):
    done = subprocess.run(command, input=text, capture_output=True, text=True,
                          env={**os.environ, "LC_ALL": "C.UTF-8", **variables})
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout


@pytest.fixture
def client(store, dsn):
    """Runs a script with the DSN, the two queries and a name in its environment, and reads its JSON."""
    variables = {"DSN": dsn(Backend=store.address), "ALL": ALL, "BY_NAME": BY_NAME, "NAME": NAME}
    return lambda command, script: json.loads(run(command, script, **variables))


@pytest.mark.parametrize("options", [[], ["-e"], ["-3"]])
def test_isql(store, dsn, options):
    output = run(["isql", "-b", "-d|", *options, dsn(Backend=store.address)], ALL + "\n")
    assert output.splitlines() == ["|".join(cell or "" for cell in row) for row in AS_TEXT]


def test_pandas(client):
    found = client([sys.executable, "-W", "ignore"], """
import json, os, pandas, pyodbc
connection = pyodbc.connect("DSN=" + os.environ["DSN"])
frame = pandas.read_sql(os.environ["ALL"], connection, parse_dates=["made"])
named = pandas.read_sql(os.environ["BY_NAME"], connection, params=[os.environ["NAME"]])
print(json.dumps([json.loads(frame.to_json(orient="values", date_format="iso", date_unit="s")),
                  [kind.kind for kind in frame.dtypes], named.id.tolist()]))
""")
    assert found == [[[1, NAME, 12.25, 80.25, True, "2018-10-08T00:00:00"], [3, WIDEST, None, None, None, None]],
                     ["i", "O", "f", "f", "O", "M"], [1]]


def test_php_odbc(client):
    assert client(["php"], """<?php
$connection = odbc_connect(getenv("DSN"), "", "");
$result = odbc_exec($connection, getenv("ALL"));
while ($row = odbc_fetch_array($result)) { $rows[] = array_values($row); }
$named = odbc_prepare($connection, getenv("BY_NAME"));
odbc_execute($named, [getenv("NAME")]);
echo json_encode([$rows, odbc_num_rows($result), odbc_fetch_array($named)]);
""") == [AS_TEXT, 2, {"id": "1"}]


def test_php_pdo(client):
    assert client(["php"], """<?php
$connection = new PDO("odbc:" . getenv("DSN"));
$rows = $connection->query("SPARQL '" . getenv("ALL") . "'")->fetchAll(PDO::FETCH_NUM);
$named = $connection->prepare("SELECT id FROM item WHERE name = ?");
$named->execute([getenv("NAME")]);
echo json_encode([$rows, $named->fetchAll(PDO::FETCH_COLUMN)]);
""") == [AS_TEXT, ["1"]]


def test_perl(client):
    assert client(["perl"], """
use strict; use DBI; use JSON::PP;
my $connection = DBI->connect("dbi:ODBC:$ENV{DSN}", "", "", {RaiseError => 1});
my $rows = $connection->selectall_arrayref("SPARQL '$ENV{ALL}'");
my $named = $connection->selectcol_arrayref("SELECT id FROM item WHERE name = ?", undef, $ENV{NAME});
print JSON::PP->new->encode([[map { [map { defined $_ ? "$_" : undef } @$_] } @$rows], [map { "$_" } @$named]]);
""") == [AS_TEXT, ["1"]]


def test_r(client):
    assert client(["R", "--no-echo", "--no-save"], r"""
library(RODBC)
connection <- odbcConnect(Sys.getenv("DSN"))
frame <- sqlQuery(connection, Sys.getenv("ALL"))
cells <- c(sapply(frame, class), as.character(frame[1, 1:5]), format(frame$made[1]), frame$name[2], sum(is.na(frame)))
cat('["', paste(cells, collapse = '","'), '"]', sep = "")
odbcClose(connection)
""") == ["integer", "character", "numeric", "numeric", "integer", "Date", "1", NAME, "12.25", "80.25", "1",
         "2018-10-08", WIDEST, "4"]


INTERPRETERS = {"sh": ["sh"], "python": [sys.executable, "-W", "ignore"], "php": ["php"], "perl": ["perl"],
                "r": ["R", "--no-echo", "--no-save"]}
SNIPPETS = re.findall(rf"^```({'|'.join(INTERPRETERS)})\n(.*?)^```", (SOURCE / "docs" / "clients.md").read_text(),
                      re.MULTILINE | re.DOTALL)


@pytest.mark.backends("sqlite")
@pytest.mark.parametrize("language, snippet", SNIPPETS, ids=[language for language, _ in SNIPPETS])
def test_documented_snippet(store, tmp_path, language, snippet):
    (tmp_path / "odbc.ini").write_text(f"[store]\nDriver=SPARQL\nBackend={store.address}\n")
    assert NAME in run(INTERPRETERS[language], snippet, ODBCINI=str(tmp_path / "odbc.ini"))
