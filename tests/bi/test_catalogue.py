"""Which tables there are, and what the catalogue functions say of them."""

import pyodbc
import pytest

from bi.shop import MAPPING, ONTOLOGY, ask
from support.manager import SQL, Connection, Statement

only_sqlite = pytest.mark.backends("sqlite")

HEAD = """@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://e.example/> .
@prefix a: <http://a.example/> . @prefix b: <http://b.example/#> .
"""


def table_names(connection, **arguments):
    return [row.table_name for row in connection.cursor().tables(**arguments)]


def layout(connection):
    tables = {}
    for row in connection.cursor().columns():
        tables.setdefault(row.table_name, []).append(row.column_name)
    del tables["triples"]
    return tables


def triples_map(source, subject, classes="", **properties):
    """Each property is named like prefix_local, and made from a column."""
    maps = "".join(
        f'; rr:predicateObjectMap [ rr:predicate {name.replace("_", ":", 1)} ; rr:objectMap [ rr:column "{column}" ] ]'
        for name, column in properties.items()
    )
    return (
        f'[] rr:logicalTable [ rr:sqlQuery "{source}" ] ; rr:subjectMap [ rr:template "http://e.example/{subject}" '
        f'{"; rr:class " + classes if classes else ""} ] {maps} .\n'
    )


def test_tables_and_their_columns(shop):
    assert layout(shop) == {
        "Offer": ["iri", "product", "vendor", "price", "days", "expires"],
        "Product": ["iri", "label", "weight", "active", "stock"],
        "Product_feature": ["iri", "value"],
        "Vendor": ["iri", "label", "country", "founded"],
    }


@only_sqlite
def test_an_ontology_adds_its_classes_and_properties(shop_database):
    connection = shop_database.connect(Mapping=MAPPING, Ontology=ONTOLOGY)
    tables = layout(connection)
    assert set(tables) == {"Offer", "Offer_about", "Product", "Product_feature", "Thing", "Thing_feature", "Vendor"}
    assert tables["Thing"] == ["iri", "label", "country", "founded", "weight", "active", "stock"]
    targets = {
        row.fkcolumn_name: row.pktable_name
        for table in ("Offer", "Offer_about")
        for row in connection.cursor().foreignKeys(foreignTable=table)
    }
    assert targets == {"product": "Product", "vendor": "Vendor", "iri": "Offer", "value": "Thing"}


def test_columns_are_described_as_results_are(shop):
    for table in table_names(shop):
        listed = shop.cursor().columns(table=table).fetchall()
        described = shop.execute(f'SELECT * FROM "{table}"').description
        assert [row.column_name for row in listed] == [column[0] for column in described]
        if table != "triples":
            assert [(row.column_size, row.decimal_digits or 0) for row in listed] == [
                column[4:6] for column in described
            ]
    offer = [(row.type_name, row.is_nullable, row.ordinal_position) for row in shop.cursor().columns(table="Offer")]
    assert offer == [
        ("VARCHAR", "NO", 1),
        ("VARCHAR", "YES", 2),
        ("VARCHAR", "YES", 3),
        ("DECIMAL", "YES", 4),
        ("BIGINT", "YES", 5),
        ("TIMESTAMP", "YES", 6),
    ]


@only_sqlite
def test_search_patterns(shop):
    assert table_names(shop) == ["Offer", "Product", "Product_feature", "Vendor", "triples"]
    assert table_names(shop, table="%r", schema="%") == ["Offer", "Vendor"]
    assert table_names(shop, table="_%\\_f%e") == ["Product_feature"]
    assert table_names(shop, table="Of_er") == table_names(shop, table="OFFER") == ["Offer"]
    assert (
        table_names(shop, table="Of\\_er")
        == table_names(shop, schema="other")
        == table_names(shop, tableType="VIEW")
        == []
    )
    assert len(table_names(shop, tableType="'SYSTEM TABLE', 'TABLE'")) == 5
    assert [row.table_type for row in shop.cursor().tables("", "", "", "%")] == ["TABLE", "VIEW"]
    assert [(row.table_name, row.column_name) for row in shop.cursor().columns(column="la%")] == [
        ("Product", "label"),
        ("Vendor", "label"),
    ]


@only_sqlite
def test_keys(shop):
    cursor = shop.cursor()
    assert [(row.column_name, row.key_seq) for row in cursor.primaryKeys("Product_feature")] == [
        ("iri", 1),
        ("value", 2),
    ]
    assert cursor.primaryKeys("Off%").fetchall() == cursor.primaryKeys("triples").fetchall() == []
    assert [(row.column_name, row.non_unique) for row in cursor.statistics("Offer")] == [("iri", 0)]
    assert [row.column_name for row in cursor.rowIdColumns("Offer")] == ["iri"]
    assert cursor.rowVerColumns("Offer").fetchall() == []

    def links(**arguments):
        return [
            (row.fktable_name, row.fkcolumn_name, row.pktable_name, row.pkcolumn_name)
            for row in cursor.foreignKeys(**arguments)
        ]

    assert links(foreignTable="Offer") == [("Offer", "product", "Product", "iri"), ("Offer", "vendor", "Vendor", "iri")]
    assert links(table="Product") == [
        ("Offer", "product", "Product", "iri"),
        ("Product_feature", "iri", "Product", "iri"),
    ]
    assert links(table="Vendor", foreignTable="Product_feature") == []


@only_sqlite
def test_names_are_identifiers_under_metadata_id(shop_database):
    with Connection() as connection:
        connection.open(shop_database.connection_string(Mapping=MAPPING))
        statement = Statement(connection)
        statement.set(SQL.ATTR_METADATA_ID, 1)

        def count(table):
            statement.FreeStmt(SQL.CLOSE)
            statement.Tables(b"", 0, b"", 0, table, SQL.NTS, None, 0)
            return len(statement.rows())

        assert [count(name) for name in (b"offer ", b'"Offer"', b'"offer"', b"Of%")] == [1, 1, 0, 0]


@only_sqlite
@pytest.mark.parametrize(
    "single, sources",
    [
        (True, ["SELECT id, x FROM t"]),
        (True, ["SELECT code AS id, x FROM t"]),
        (True, ["SELECT DISTINCT id, x FROM t"]),
        (True, ["SELECT id, x + 1 AS x FROM t"]),
        (True, ["SELECT t.id, p.x FROM t JOIN t p ON p.id = t.parent"]),
        (True, ["SELECT t.id, p.x FROM t LEFT JOIN t p ON p.id = t.parent"]),
        (True, ["SELECT id, x FROM pairs WHERE side = 1"]),
        (True, ["SELECT id, x FROM t WHERE x > 1", "SELECT id, x FROM t WHERE parent = 2"]),
        (False, ["SELECT parent AS id, x FROM t"]),
        (False, ["SELECT id, x FROM pairs"]),
        (False, ["SELECT id, x FROM pairs WHERE side = 1 OR side = 2"]),
        (False, ["SELECT t.id, c.x FROM t JOIN t c ON c.parent = t.id"]),
        (False, ["SELECT p.id, p.x FROM pairs p LEFT JOIN t ON p.side = 1"]),
        (False, ["SELECT id, x FROM t UNION ALL SELECT id, parent FROM t"]),
        (False, ["SELECT id, x FROM t", "SELECT id, parent AS x FROM t"]),
        (False, ["SELECT id, x FROM t", "SELECT code AS id, x FROM t"]),
        (False, ["SELECT id, x FROM pairs WHERE side = 1", "SELECT id, x FROM pairs WHERE side = 2"]),
    ],
)
def test_a_property_is_a_column_only_if_it_is_proved_single_valued(database, tmp_path, single, sources):
    database.run(
        """CREATE TABLE t (id INTEGER PRIMARY KEY, code INTEGER UNIQUE, parent INTEGER, x INTEGER);
                    CREATE TABLE pairs (id INTEGER, side INTEGER, x INTEGER, UNIQUE (id, side))"""
    )
    mapping = tmp_path / "mapping.ttl"
    mapping.write_text(
        HEAD
        + triples_map("SELECT id FROM t", "t/{id}", ":T")
        + triples_map("SELECT * FROM pairs", "u/{id}", _p="x")
        + "".join(triples_map(source, "t/{id}", _p="x") for source in sources)
    )
    assert layout(database.connect(Mapping=mapping)) == (
        {"T": ["iri", "p"]} if single else {"T": ["iri"], "T_p": ["iri", "value"]}
    )


@only_sqlite
def test_names_that_would_clash_take_their_prefix(database, tmp_path):
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, x INTEGER, y INTEGER); INSERT INTO t VALUES (1, 2, 3)")
    mapping = tmp_path / "mapping.ttl"
    mapping.write_text(
        HEAD
        + triples_map("SELECT * FROM t", "t/{id}", "a:Thing, b:Thing", a_name="x", b_name="y", a_iri="x", b_size="y")
        + triples_map("SELECT * FROM t", "u/{id}", "a:triples, <http://c.example/Caf%20e>")
    )
    connection = database.connect(Mapping=mapping)
    tables = {name: set(columns) for name, columns in layout(connection).items()}
    columns = {"iri", "a_name", "b_name", "a_iri", "size"}
    assert tables == {"a_Thing": columns, "b_Thing": columns, "a_triples": {"iri"}, "Caf e": {"iri"}}
    assert ask(connection, "SELECT a_name, b_name FROM b_thing") == [(2, 3)]


@only_sqlite
def test_names_that_clash_with_no_prefix_take_numbers(database, tmp_path):
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY)")
    mapping = tmp_path / "mapping.ttl"
    mapping.write_text(HEAD + triples_map("SELECT * FROM t", "t/{id}", "<urn:a:T>, <urn:b:t>, <urn:c:T_3>, <urn:d:T>"))
    assert set(layout(database.connect(Mapping=mapping))) == {"T", "t_2", "T_3", "T_4"}


@only_sqlite
def test_a_computed_class_is_a_value_beside_the_named_ones(database, tmp_path):
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, kind TEXT); INSERT INTO t VALUES (1, 'X')")
    mapping = tmp_path / "mapping.obda"
    mapping.write_text("[MappingDeclaration] @collection [[\ntarget <urn:{id}> a <urn:T>, <urn:kind:{kind}> .\n"
                       "source SELECT * FROM t\n]]")
    connection = database.connect(Mapping=mapping)
    assert layout(connection) == {"T": ["iri"], "T_type": ["iri", "value"]}
    assert ask(connection, "SELECT value FROM T_type ORDER BY 1") == [("urn:T",), ("urn:kind:X",)]


def test_the_direct_mapping_gives_the_tables_back(database):
    database.run(
        """CREATE TABLE people (id INTEGER PRIMARY KEY, "full name" VARCHAR(20), boss INTEGER,
                        FOREIGN KEY (boss) REFERENCES people (id));
                    CREATE TABLE notes (body VARCHAR(20), stars INTEGER);
                    INSERT INTO people VALUES (1, 'Ann', NULL), (2, 'Bo', 1);
                    INSERT INTO notes VALUES ('same', 1), ('same', 1), ('other', NULL)"""
    )
    connection = database.connect()
    assert layout(connection) == {
        "notes": ["iri", "body", "stars"],
        "people": ["iri", "id", "full name", "boss", "ref-boss"],
    }
    assert ask(connection, 'SELECT b."full name" FROM people p JOIN people b ON b.iri = p."ref-boss"') == [("Ann",)]
    assert ask(connection, "SELECT body, stars FROM notes ORDER BY 1") == [("other", None), ("same", 1), ("same", 1)]
    assert ask(connection, "SELECT COUNT(DISTINCT iri) FROM notes WHERE iri LIKE '!_:%' ESCAPE '!'") == [(3,)]


VIEW = """# Büro’s prices
SELECT ?name (SUM(?price) AS ?total)
{ ?offer :vendor/rdfs:label ?name ; :price ?price }
GROUP BY ?name ORDER BY DESC(?name)
"""
TOTALS = [("Büro Müller", 112), ("Acme", 14.5)]


def test_a_view_is_a_table(shop_database, tmp_path):
    (tmp_path / "totals.rq").write_text(VIEW)
    (tmp_path / "Vendor.rq").write_text("ASK { ?v a :Vendor }")
    (tmp_path / "notes.txt").write_text("not a query")
    connection = shop_database.connect(Mapping=MAPPING, Views=tmp_path)
    assert table_names(connection, tableType="VIEW") == ["Vendor", "totals"]
    assert [(row.column_name, row.type_name) for row in connection.cursor().columns("totals")] == [
        ("name", "VARCHAR"),
        ("total", "DECIMAL"),
    ]
    assert ask(connection, "SELECT * FROM Totals") == TOTALS
    assert ask(
        connection, "SELECT country, ask FROM totals JOIN Vendor_2 ON label = name, Vendor WHERE total < 20"
    ) == [("US", True)]


@only_sqlite
@pytest.mark.parametrize(
    "saved",
    [
        VIEW.encode("utf-8-sig"),
        VIEW.encode("utf-16"),
        VIEW.replace("\n", "\r").encode(),
        VIEW.replace("\n", "  \r\n").encode(),
    ],
    ids=["bom", "utf16", "cr", "crlf"],
)
def test_a_view_file_may_be_saved_in_any_way(shop_database, tmp_path, saved):
    folder = tmp_path / "mes vues é"
    folder.mkdir()
    (folder / "prix d'été.RQ").write_bytes(saved)
    assert ask(shop_database.connect(Mapping=MAPPING, Views=folder), 'SELECT * FROM "prix d\'été"') == TOTALS


@only_sqlite
@pytest.mark.parametrize(
    "name, text, cause",
    [
        ("cut", b"SELECT ?x {\n ?x a", "line 2"),
        ("empty", b"", "line 1"),
        ("marker", b"SELECT ?x { ?x :days ?? }", "parameters"),
        ("service", b"SELECT * { SERVICE <http://e.example/> { ?s ?p ?o } }", "SERVICE"),
        ("update", b"DELETE WHERE { ?s ?p ?o }", "read"),
        ("deep", b"SELECT * " + b"{" * 9000, "limit"),
        ("legacy", "SELECT ?x { ?x rdfs:label 'Büro' }".encode("cp1252"), "UTF-8"),
        ("triples", b"ASK {}", "already"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_view_is_named_and_leaves_the_others_working(shop_database, tmp_path, name, text, cause):
    (tmp_path / "totals.rq").write_text(VIEW)
    (tmp_path / f"{name}.rq").write_bytes(text)
    with Connection() as handle:
        handle.open(shop_database.connection_string(Mapping=MAPPING, Views=tmp_path))
        state, message = handle.diagnostics()[0]
    assert state == "01000" and f"{name}.rq" in message and cause in message
    connection = shop_database.connect(Mapping=MAPPING, Views=tmp_path)
    assert ask(connection, "SELECT * FROM totals") == TOTALS
    assert table_names(connection, tableType="VIEW") == ["totals"]
    if name != "triples":
        with pytest.raises(pyodbc.Error, match=f"42S02.*{name}.rq"):
            ask(connection, f'SELECT * FROM "{name}"')
