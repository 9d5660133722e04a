"""Constraints that hold shorten the SQL. Those that only seem to hold must not change the answer."""

import psycopg2
import pyodbc
import pytest

from support.graphs import case, column, mapping, only, rows, scans, since_postgres
from support.servers import postgres_version

PAIRS = "SELECT ?a ?b { ?s :a ?a ; :b ?b }"
WITH_PARENT = "SELECT ?c { ?c :parent ?p . ?p :number [] }"
BASE = "http://example.com/base/"


def connect_pairs(database, folder, **keys):
    return database.connect(Mapping=mapping(folder, "t | t/{k} | a a, b b"), **keys)


@pytest.mark.parametrize("script", [
    pytest.param("CREATE TABLE t (k INT PRIMARY KEY, a INT, b INT)", id="primary"),
    pytest.param("CREATE TABLE t (k VARCHAR(9) UNIQUE, a INT, b INT)", id="nullable-text"),
    case("postgres", "include", "CREATE TABLE t (k INT, a INT, b INT, PRIMARY KEY (k) INCLUDE (a))"),
    case("postgres", "partitioned", "CREATE TABLE t (k INT PRIMARY KEY, a INT, b INT) PARTITION BY HASH (k);"
                                    "CREATE TABLE part PARTITION OF t FOR VALUES WITH (MODULUS 1, REMAINDER 0)"),
    case("postgres", "domain", "CREATE DOMAIN code AS INT; CREATE TABLE t (k code UNIQUE, a INT, b INT)"),
    case("sqlite", "row-id", "CREATE TABLE t (k INTEGER PRIMARY KEY, a INT, b INT)"),
    case("sqlite", "without-row-id", "CREATE TABLE t (k INT PRIMARY KEY, a INT, b INT) WITHOUT ROWID"),
    case("mariadb", "zerofill", "CREATE TABLE t (k INT ZEROFILL PRIMARY KEY, a INT, b INT)"),
])
def test_a_real_key_removes_the_self_join(database, tmp_path, script):
    database.run(script + "; INSERT INTO t VALUES (1, 10, 11), (2, 20, 21)")
    connection = connect_pairs(database, tmp_path)
    assert sorted(rows(connection, PAIRS)) == [(10, 11), (20, 21)]
    assert scans(connection, PAIRS, "t") == 1


PLAIN = "CREATE TABLE t (k INT, a INT, b INT);"
TWINS = ";INSERT INTO t VALUES (1, 10, 11), (1, 20, 21)"
CROSSED = [(10, 11), (10, 21), (20, 11), (20, 21)]


@pytest.mark.parametrize("script", [
    case("postgres", "partial", PLAIN + "CREATE UNIQUE INDEX ON t (k) WHERE a > 15" + TWINS),
    case("postgres", "expression", PLAIN + "CREATE UNIQUE INDEX ON t (k, (a + 1))" + TWINS),
    case("postgres", "inherited", "CREATE TABLE t (k INT PRIMARY KEY, a INT, b INT); CREATE TABLE kid () INHERITS (t);"
                                  "INSERT INTO t VALUES (1, 10, 11); INSERT INTO kid VALUES (1, 20, 21)"),
    case("sqlite", "partial-sqlite", PLAIN + "CREATE UNIQUE INDEX i ON t (k) WHERE a > 15" + TWINS),
    case("sqlite", "expression-sqlite", PLAIN + "CREATE UNIQUE INDEX i ON t (k, a + 1)" + TWINS),
    case("sqlite", "untyped", "CREATE TABLE t (k UNIQUE, a INT, b INT); INSERT INTO t VALUES (1, 10, 11), ('1', 20, 21)"),
    case("sqlite", "spellings", "CREATE TABLE t (k DATETIME PRIMARY KEY, a INT, b INT);"
         "INSERT INTO t VALUES ('2020-01-02 03:04:05', 10, 11), ('2020-01-02T03:04:05', 20, 21)"),
    case("mariadb", "flag", "CREATE TABLE t (k BOOLEAN PRIMARY KEY, a INT, b INT);"
                            "INSERT INTO t VALUES (1, 10, 11), (2, 20, 21)"),
    case("mariadb", "merge", "CREATE TABLE one (k INT PRIMARY KEY, a INT, b INT) ENGINE MyISAM;"
         "CREATE TABLE two LIKE one; INSERT INTO one VALUES (1, 10, 11); INSERT INTO two VALUES (1, 20, 21);"
         "CREATE TABLE t (k INT PRIMARY KEY, a INT, b INT) ENGINE MERGE UNION (one, two)"),
])
def test_a_false_key_is_not_used(database, tmp_path, script):
    database.run(script)
    assert sorted(rows(connect_pairs(database, tmp_path), PAIRS)) == CROSSED


@only("postgres")
def test_an_invalid_index_is_no_key(database, tmp_path):
    database.run(PLAIN + TWINS)
    with pytest.raises(psycopg2.IntegrityError):
        database.run("CREATE UNIQUE INDEX CONCURRENTLY broken ON t (k)")
    assert sorted(rows(connect_pairs(database, tmp_path), PAIRS)) == CROSSED


@only("postgres")
def test_a_deferred_constraint_is_no_key(database, tmp_path):
    database.run("CREATE TABLE t (k INT UNIQUE DEFERRABLE INITIALLY DEFERRED, a INT, b INT)")
    assert scans(connect_pairs(database, tmp_path), PAIRS, "t") == 2


@pytest.mark.parametrize("script", [
    case("sqlite", "nocase", "CREATE TABLE t (k TEXT COLLATE NOCASE, a INT, b INT);"
                             "CREATE UNIQUE INDEX i ON t (k COLLATE BINARY)"),
    case("postgres", "citext", "CREATE EXTENSION citext; CREATE TABLE t (k citext, a INT, b INT);"
                               "CREATE UNIQUE INDEX ON t (k text_pattern_ops)"),
    case("postgres", "blind", "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);"
         'CREATE TABLE t (k TEXT COLLATE blind, a INT, b INT); CREATE UNIQUE INDEX ON t (k COLLATE "C")'),
])
def test_an_index_under_another_equality_is_no_key_for_the_databases_own(database, tmp_path, script):
    database.run(script + "; INSERT INTO t VALUES ('x', 10, 11), ('X', 20, 21)")
    path = mapping(tmp_path, "SELECT l.a, r.b FROM t l JOIN t r ON l.k = r.k | t/{a}/{b} | a a, b b")
    assert sorted(rows(database.connect(Mapping=path), PAIRS)) == CROSSED


FAMILY = """CREATE TABLE parent (id INT PRIMARY KEY);
            CREATE TABLE child (id INT PRIMARY KEY, up INT, FOREIGN KEY (up) REFERENCES parent (id));
            INSERT INTO parent VALUES (1); INSERT INTO child VALUES (5, 1);"""


def connect_family(database, folder, **keys):
    path = mapping(folder, "child | c/{id} | parent p/{up}", "parent | p/{id} | number id")
    return database.connect(Mapping=path, **keys)


def test_only_an_enforced_foreign_key_removes_the_join(database, tmp_path):
    database.run(FAMILY)
    enforced = database.dialect != "sqlite"
    for trust, reads_parent in [("auto", not enforced), ("yes", False), ("no", True)]:
        connection = connect_family(database, tmp_path, TrustForeignKeys=trust)
        assert column(connection, WITH_PARENT) == ["http://example.com/c/5"]
        assert scans(connection, WITH_PARENT, "parent") == reads_parent


ORPHAN = "INSERT INTO child VALUES (6, 2);"


@pytest.mark.parametrize("script", [
    case("sqlite", "unenforced", ORPHAN),
    case("postgres", "not-valid", "ALTER TABLE child DROP CONSTRAINT child_up_fkey;" + ORPHAN +
                                  "ALTER TABLE child ADD FOREIGN KEY (up) REFERENCES parent NOT VALID"),
    case("postgres", "disabled", "ALTER TABLE child DISABLE TRIGGER ALL;" + ORPHAN),
    case("postgres", "inherited", "CREATE TABLE kid () INHERITS (child); INSERT INTO kid VALUES (6, 2)"),
])
def test_orphans_have_no_parent(database, tmp_path, script):
    database.run(FAMILY + script)
    assert column(connect_family(database, tmp_path), WITH_PARENT) == ["http://example.com/c/5"]


@only("postgres")
@since_postgres(18)
def test_a_foreign_key_that_is_not_enforced_is_mapped_but_not_trusted(database, tmp_path):
    database.run(FAMILY.replace("parent (id));", "parent (id) NOT ENFORCED);") + ORPHAN)
    assert column(connect_family(database, tmp_path), WITH_PARENT) == ["http://example.com/c/5"]
    assert column(database.connect(), f"SELECT ?p {{ [] <{BASE}child#ref-up> ?p }}") == [BASE + "parent/id=1"]


@only("postgres")
@since_postgres(18)
def test_a_foreign_key_over_a_period_is_no_equality(database, tmp_path):
    database.run("""
        CREATE TABLE parent (id int4range, span daterange, PRIMARY KEY (id, span WITHOUT OVERLAPS));
        CREATE TABLE child (id INT PRIMARY KEY, up int4range NOT NULL, span daterange NOT NULL,
                            FOREIGN KEY (up, PERIOD span) REFERENCES parent);
        INSERT INTO parent VALUES ('[1,2)', '[2020-01-01,2021-01-01)');
        INSERT INTO child VALUES (5, '[1,2)', '[2020-01-01,2021-01-01)'), (6, '[1,2)', '[2020-03-01,2020-04-01)')""")
    path = mapping(tmp_path, "SELECT c.id FROM child c JOIN parent p ON p.id = c.up AND p.span = c.span"
                             " | c/{id} | number id")
    for trust in ["auto", "yes"]:
        assert column(database.connect(Mapping=path, TrustForeignKeys=trust), "SELECT ?n { [] :number ?n }") == [5]
    assert column(database.connect(), f"SELECT ?p {{ [] <{BASE}child#ref-up;span> ?p }}") == []


@only("postgres")
def test_a_parent_row_hidden_by_a_policy_is_absent(database, tmp_path):
    role = f"{database.name}_reader"
    database.run(f"""{FAMILY} INSERT INTO parent VALUES (2); {ORPHAN}
        CREATE ROLE {role} LOGIN PASSWORD 'pw'; GRANT SELECT ON parent, child TO {role};
        ALTER TABLE parent ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON parent USING (id = 1)""")
    connection = connect_family(database, tmp_path, UID=role, PWD="pw")
    assert column(connection, WITH_PARENT) == ["http://example.com/c/5"]


@only("postgres")
def test_the_direct_mapping_leaves_out_partitions_and_what_cannot_be_read(database):
    role = f"{database.name}_reader"
    database.run(f"""
        CREATE TABLE parent (id INT PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE low PARTITION OF parent FOR VALUES FROM (0) TO (5);
        CREATE TABLE high PARTITION OF parent FOR VALUES FROM (5) TO (9);
        CREATE TABLE child (id INT PRIMARY KEY, up INT REFERENCES parent);
        CREATE MATERIALIZED VIEW unfilled AS SELECT 1 AS one WITH NO DATA;
        INSERT INTO parent VALUES (7); INSERT INTO child VALUES (1, 7);
        CREATE ROLE {role} LOGIN PASSWORD 'pw'; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role};
        CREATE TABLE secret AS SELECT 1 AS one""")
    connection = database.connect(UID=role, PWD="pw")
    assert sorted(column(connection, "SELECT ?class { [] a ?class }")) == [BASE + "child", BASE + "parent"]
    assert column(connection, f"SELECT ?p {{ [] <{BASE}child#ref-up> ?p }}") == [BASE + "parent/id=7"]


@pytest.mark.parametrize("dialect", [None, "standard"])
def test_names_are_not_patterns(database, dialect):
    database.run("""CREATE TABLE a_b (id INT PRIMARY KEY); CREATE TABLE axb (other INT PRIMARY KEY);
                    INSERT INTO a_b VALUES (1)""")
    found = column(database.connect(Dialect=dialect), f"SELECT ?p {{ <{BASE}a_b/id=1> ?p [] FILTER (?p != rdf:type) }}")
    assert found == [BASE + "a_b#id"]


def test_key_columns_keep_their_declared_order(database):
    database.run("""
        CREATE TABLE p (a INT, b INT, c INT NOT NULL UNIQUE, PRIMARY KEY (b, a));
        CREATE TABLE f (id INT PRIMARY KEY, x INT, y INT, z INT, FOREIGN KEY (y, x) REFERENCES p (b, a),
                        FOREIGN KEY (x, z) REFERENCES p (b, a), FOREIGN KEY (z) REFERENCES p (c));
        INSERT INTO p VALUES (1, 2, 9), (3, 1, 3); INSERT INTO f VALUES (1, 1, 2, 3)""")
    found = rows(database.connect(), "SELECT ?p ?o { [] a :f ; ?p ?o FILTER (isIRI(?o) && ?p != rdf:type) }")
    assert sorted(found) == [(BASE + "f#ref-x;z", BASE + "p/b=1;a=3"), (BASE + "f#ref-y;x", BASE + "p/b=2;a=1"),
                             (BASE + "f#ref-z", BASE + "p/b=1;a=3")]


def test_a_unique_column_is_not_the_primary_key(database):
    database.run("CREATE TABLE t (k INT NOT NULL UNIQUE); INSERT INTO t VALUES (1)")
    [subject] = column(database.connect(), "SELECT ?s { ?s a :t }")
    assert subject.startswith("_:")


@only("sqlite")
@pytest.mark.parametrize("dialect", [None, "standard"])
def test_a_parent_may_be_implicit_or_in_another_case(database, dialect):
    database.run("""CREATE TABLE Parent (Id INTEGER PRIMARY KEY);
                    CREATE TABLE child (id INTEGER PRIMARY KEY, up INT REFERENCES PARENT, lost INT REFERENCES nowhere);
                    INSERT INTO Parent VALUES (7); INSERT INTO child VALUES (1, 7, 1)""")
    query = f"SELECT ?p {{ [] <{BASE}child#ref-up> ?p }}"
    assert column(database.connect(Dialect=dialect), query) == [BASE + "Parent/Id=7"]


@pytest.mark.parametrize("script", [
    case("sqlite", "primary-key", "CREATE TABLE t (k INT PRIMARY KEY, a INT); INSERT INTO t VALUES (1, 1), (NULL, 2)"),
    case("postgres", "inherited", "CREATE TABLE t (k INT NOT NULL, a INT); CREATE TABLE kid () INHERITS (t);" +
         ("ALTER TABLE kid ALTER k DROP NOT NULL;" if postgres_version() < 18 else
          "ALTER TABLE t ALTER CONSTRAINT t_k_not_null NO INHERIT; ALTER TABLE kid ALTER k DROP NOT NULL;") +
         "INSERT INTO kid VALUES (1, 1), (NULL, 2)"),
    pytest.param("CREATE TABLE t (k INT, a INT); INSERT INTO t VALUES (1, 1), (NULL, 2);"
                 "ALTER TABLE t ADD NOT NULL k NOT VALID", id="not-valid", marks=[only("postgres"), since_postgres(18)]),
])
def test_a_column_that_only_seems_not_null(database, tmp_path, script):
    database.run(script)
    assert column(database.connect(Mapping=mapping(tmp_path, "t | t/{a} | k k")), "SELECT ?k { [] :k ?k }") == [1]


def test_generated_columns_are_mapped(database):
    database.run("""CREATE TABLE t (id INT PRIMARY KEY, twice INT GENERATED ALWAYS AS (id * 2) STORED);
                    INSERT INTO t (id) VALUES (4)""")
    assert column(database.connect(), "SELECT ?n { [] t:twice ?n }") == [8]


@pytest.mark.backends("sqlite", "sqliteodbc", "mariadb")
def test_a_broken_view_is_left_out_unless_a_mapping_names_it(database, tmp_path):
    database.run("""CREATE TABLE gone (id INT); CREATE VIEW broken AS SELECT id FROM gone; DROP TABLE gone;
                    CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1)""")
    assert column(database.connect(), "SELECT ?class { [] a ?class }") == [BASE + "t"]
    with pytest.raises(pyodbc.Error, match="broken|gone"):
        database.connect(Mapping=mapping(tmp_path, "broken | t/{id} | id id"))
