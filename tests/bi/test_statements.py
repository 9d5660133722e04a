"""SQL over the graph's tables: each construct, and the shapes that Tableau and Power BI are documented to send."""

import ctypes
from datetime import date, datetime
from decimal import Decimal as D

import pyodbc
import pytest

from bi.shop import MAPPING, ask, iri
from support.manager import SQL, Connection, Statement

V1, V2, V3 = (iri("vendor", number) for number in (1, 2, 3))
P1, P2, P3, P4 = (iri("product", number) for number in (1, 2, 3, 4))

CUSTOM = """PREFIX shop: <http://shop.example/ns#>
# it's the (only) query: "prices"
SELECT ?name ?price { ?offer shop:vendor/rdfs:label ?name ; shop:price ?price FILTER (?name != "a)'b") }
"""

CONSTRUCTS = [
    ("SELECT 1", [(1,)]),
    ("SELECT 1 + 2 * 3, 7 / 2, -7 % 3, 'a' || 'b' || 1, NULL WHERE 1 < 2;", [(7, 3, -1, "ab1", None)]),
    (
        "SELECT * FROM Vendor ORDER BY 1",
        [
            (V1, "Acme", "US", date(1999, 1, 31)),
            (V2, "Büro Müller", "DE", date(2008, 2, 29)),
            (V3, "Corner shop", None, None),
        ],
    ),
    (
        "select LABEL, Stock, active, weight from PRODUCT where IRI = 'http://shop.example/product/1'",
        [("Anvil", 7, True, 50.5)],
    ),
    ("SELECT * FROM Product_feature ORDER BY value", [(P3, "fast"), (P1, "heavy"), (P1, "iron")]),
    ("SELECT [label], `country` /* a ? */ FROM \"Vendor\" -- {fn x}\n WHERE country = 'US'", [("Acme", "US")]),
    (
        f"SELECT predicate, object FROM triples WHERE subject = '{V3}' ORDER BY 2",
        [
            ("http://www.w3.org/2000/01/rdf-schema#label", "Corner shop"),
            ("http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "http://shop.example/ns#Vendor"),
        ],
    ),
    ("SELECT COUNT(*) FROM triples", [(52,)]),
    ("SELECT label FROM Product ORDER BY label", [(None,), ("Anvil",), ("Rope, 10% longer",), ("rocket",)]),
    ("SELECT label FROM Product ORDER BY label DESC NULLS FIRST LIMIT 2", [(None,), ("rocket",)]),
    ("SELECT TOP 1 price FROM Offer ORDER BY price DESC", [(D("99.75"),)]),
    ("SELECT price AS p FROM Offer ORDER BY -p OFFSET 2 ROWS FETCH FIRST 1 ROW ONLY", [(D("12.25"),)]),
    ("SELECT DISTINCT days FROM Offer ORDER BY days LIMIT 1, 2", [(1,), (3,)]),
    ("SELECT * FROM (SELECT price FROM Offer ORDER BY 1 DESC) t LIMIT 2", [(D("99.75"),), (D("12.25"),)]),
    (
        "SELECT v.label, COUNT(o.iri), SUM(price) FROM Vendor v LEFT JOIN Offer o ON o.vendor = v.iri "
        "GROUP BY v.label ORDER BY 1",
        [("Acme", 2, D("14.5")), ("Büro Müller", 2, D("112")), ("Corner shop", 0, None)],
    ),
    (
        "SELECT COUNT(*), COUNT(v.iri), COUNT(o.iri) FROM Vendor v FULL OUTER JOIN Offer o ON o.vendor = v.iri",
        [(6, 5, 5)],
    ),
    ("SELECT COUNT(*) FROM {oj Offer o RIGHT OUTER JOIN Vendor v ON o.vendor = v.iri}, Product", [(20,)]),
    (
        "SELECT iri, label, value FROM Product JOIN Product_feature USING (iri) WHERE value < 'h'",
        [(P3, "rocket", "fast")],
    ),
    ("SELECT COUNT(*) FROM Product NATURAL LEFT JOIN Product_feature CROSS JOIN Vendor", [(15,)]),
    (
        "SELECT one FROM Vendor v LEFT JOIN (SELECT 1 AS one, vendor FROM Offer WHERE days = 3) o "
        "ON o.vendor = v.iri ORDER BY 1",
        [(None,), (None,), (1,)],
    ),
    (
        "WITH cheap (who, cost) AS (SELECT vendor, price FROM Offer WHERE price < 11), n AS (SELECT COUNT(*) AS n "
        "FROM cheap) "
        "SELECT DISTINCT who, n FROM cheap, n",
        [(V1, 2)],
    ),
    (
        "SELECT days FROM Offer UNION SELECT price FROM Offer WHERE price < 5 UNION ALL SELECT NULL ORDER BY 1",
        [(None,), (None,), (1,), (3,), (4,), (7,)],
    ),
    ("SELECT iri FROM Vendor EXCEPT SELECT vendor FROM Offer", [(V3,)]),
    ("SELECT days FROM Offer INTERSECT SELECT stock FROM Product ORDER BY 1", [(None,), (7,)]),
    (
        "SELECT * FROM ((SELECT 1 AS n) UNION ALL (SELECT days FROM Offer ORDER BY 1 DESC LIMIT 1)) t ORDER BY n",
        [(1,), (7,)],
    ),
    ("SELECT days * 2 AS twice, COUNT(*) FROM Offer GROUP BY twice HAVING COUNT(*) > 1 AND days * 2 > 0", [(14, 2)]),
    (
        "SELECT MIN(price), MAX(expires), AVG(days), COUNT(DISTINCT vendor), SUM(DISTINCT days), MIN(vendor) "
        "FROM Offer",
        [(4, datetime(2024, 3, 10, 23, 59, 59), D("4.5"), 2, 11, V1)],
    ),
    (
        "SELECT b.days FROM Offer a JOIN Offer b ON b.product = a.product "
        "GROUP BY a.days, b.days HAVING a.days = COUNT(*) ORDER BY 1",
        [(1,), (3,)],
    ),
    ("SELECT COUNT(*), SUM(days) FROM Offer WHERE 1 = 0", [(0, None)]),
    ("SELECT COUNT(*) FROM Offer WHERE days BETWEEN 2 AND 7 AND days NOT IN (3, 4) AND price IS NOT NULL", [(1,)]),
    (f"SELECT COUNT(*) FROM Offer WHERE vendor IN ('{V2}', 'no IRI', '{P1}')", [(2,)]),
    (f"SELECT COUNT(*) FROM Offer WHERE vendor <> '{P1}'", [(4,)]),
    (
        "SELECT label FROM Product WHERE label LIKE 'r%' OR label LIKE '%!%%' {escape '!'} ORDER BY 1",
        [("Rope, 10% longer",), ("rocket",)],
    ),
    ("SELECT COUNT(*) FROM Product WHERE label ILIKE 'R_%' AND iri LIKE '%/product/_'", [(2,)]),
    ("SELECT label FROM Vendor v WHERE NOT EXISTS (SELECT * FROM Offer WHERE vendor = v.iri)", [("Corner shop",)]),
    ("SELECT label FROM Vendor WHERE iri NOT IN (SELECT vendor FROM Offer)", []),
    ("SELECT iri IN (SELECT vendor FROM Offer) FROM Vendor ORDER BY iri", [(True,), (True,), (None,)]),
    ("SELECT price FROM Offer WHERE price >= ALL (SELECT price FROM Offer WHERE price > 0)", [(D("99.75"),)]),
    (
        "SELECT (SELECT MAX(days) + COUNT(*) FROM Offer WHERE vendor = v.iri) FROM Vendor v ORDER BY iri",
        [(5,), (9,), (None,)],
    ),
    ("SELECT (SELECT label FROM Vendor WHERE iri = o.vendor) FROM Offer o WHERE days = 3", [("Acme",)]),
    (
        "SELECT CASE country WHEN 'US' THEN 1 WHEN 'DE' THEN 2.5 END, COALESCE(NULLIF(country, 'US'), '-') "
        "FROM Vendor ORDER BY iri",
        [(1, "-"), (D("2.5"), "DE"), (None, "-")],
    ),
    ("SELECT COUNT(*) FROM Product WHERE active = 1 OR active IS NOT DISTINCT FROM NULL", [(3,)]),
    (
        "SELECT COUNT(*) FROM Offer WHERE expires >= '2024-03-01' AND expires < DATE '2024-03-10' + 1 AND days = '7'",
        [(1,)],
    ),
    (
        "SELECT founded + INTERVAL '1' YEAR, founded - DATE '2008-01-01' FROM Vendor WHERE country = 'DE'",
        [(date(2009, 2, 28), 59)],
    ),
    ("SELECT n FROM (SELECT (COUNT(*) AS ?n) { ?v a :Vendor }) t", [(3,)]),
    ("SELECT ask FROM (SPARQL ASK { ?v :country 'DE' }) t", [(True,)]),
    (
        "SELECT v.label FROM SPARQL('SELECT ?v { ?v :country ''DE'' }') t JOIN Vendor v ON v.iri = t.v",
        [("Büro Müller",)],
    ),
    ("WITH q AS (SELECT ?c { ?v :country ?c } ORDER BY DESC(?c)) SELECT * FROM q", [("US",), ("DE",)]),
]

TABLEAU = [
    (f'SELECT * FROM ( {CUSTOM} ) "Custom SQL Query" WHERE (1=0)', []),
    (f'SELECT * FROM ( {CUSTOM} ) "Custom SQL Query" LIMIT 0', []),
    (
        f'SELECT "Custom SQL Query"."name" AS "name", SUM("Custom SQL Query"."price") AS "sum_price_ok"\n'
        f'FROM (\n{CUSTOM}\n) "Custom SQL Query"\nGROUP BY 1 ORDER BY 1',
        [("Acme", D("14.5")), ("Büro Müller", 112)],
    ),
    ('SELECT SUM("Offer"."price") AS "sum_price_ok" FROM "Offer" "Offer" HAVING (COUNT(1) > 0)', [(D("126.5"),)]),
    ('SELECT SUM(1) AS "cnt" FROM "Offer" WHERE "Offer"."days" > 100 HAVING (COUNT(1) > 0)', []),
    (
        'SELECT {fn CONVERT({fn TRUNCATE(EXTRACT(YEAR '
        'FROM "Offer"."expires"),0)}, SQL_BIGINT)} AS "yr", COUNT(1) AS "n" '
        'FROM "Offer" GROUP BY 1 ORDER BY 1',
        [(None, 1), (2023, 1), (2024, 3)],
    ),
    (
        'SELECT {fn TIMESTAMPADD(SQL_TSI_DAY,(-1 * ({fn DAYOFMONTH("o"."expires")} - 1)),{fn '
        'CONVERT("o"."expires", SQL_DATE)})} AS "tmn", '
        'MAX("o"."days") FROM "Offer" "o" WHERE (("o"."expires" >= {ts \'2024-01-01 00:00:00\'}) '
        'AND ("o"."expires" < {d \'2025-01-01\'})) '
        'GROUP BY {fn TIMESTAMPADD(SQL_TSI_DAY,(-1 * ({fn DAYOFMONTH("o"."expires")} - 1)),{fn '
        'CONVERT("o"."expires", SQL_DATE)})} ORDER BY "tmn"',
        [(datetime(2024, 1, 1), 3), (datetime(2024, 3, 1), 7)],
    ),
    (
        'SELECT (CASE WHEN ("days" = 0) THEN NULL ELSE CAST("price" AS FLOAT) / "days" END) AS "rate" FROM "Offer" '
        'WHERE (CASE WHEN ("days" < 7) THEN 1 WHEN NOT ("days" < 7) THEN 0 ELSE NULL END) <> 0 ORDER BY 1',
        [(3.5,), (12.25,)],
    ),
    (
        'SELECT "Vendor"."label" FROM {oj "Vendor" INNER '
        'JOIN (SELECT TOP 1 "vendor", SUM("price") AS "x__alias__0" FROM "Offer" '
        'GROUP BY 1 ORDER BY 2 DESC) "t0" ON (("Vendor"."iri" = "t0"."vendor") OR (("Vendor"."iri" IS NULL) '
        'AND ("t0"."vendor" IS NULL)))}',
        [("Büro Müller",)],
    ),
    ('SELECT "COL" FROM (SELECT 1 AS "COL") AS "SUBQUERY" GROUP BY 1', [(1,)]),
    ('SELECT 1 AS "one", COUNT(*) FROM "Offer" GROUP BY 1', [(1, 5)]),
]

PARAMETERISED = [
    (
        'select "vendor", "C1" from (select "vendor", sum("price") as "C1" from (select "vendor", "price" from "Offer" '
        'where "days" >= ? and "days" is not null) as "ITBL" group by "vendor") as "ITBL" where not "C1" is null '
        'order by "C1" LIMIT 1000001',
        [3],
        [(V1, D("10.5")), (V2, D("99.75"))],
    ),
    (
        'select "OTBL"."days", "ITBL"."label" from "Offer" as "OTBL" left outer join "Vendor" as "ITBL" '
        'on ("OTBL"."vendor" = "ITBL"."iri") '
        'where "ITBL"."country" in (?, ?) and "OTBL"."price" > cast(? as DOUBLE) LIMIT 1000001',
        ["DE", "FR", 50],
        [(7, "Büro Müller")],
    ),
    (
        'select count(distinct("vendor")) + max(case when "vendor" is null then ? else ? end) as "C1" from "Offer"',
        [1, 0],
        [(3,)],
    ),
    (
        'select case when "days" > ? then ? else ? end as "C1", count(1) from "Offer" '
        'group by case when "days" > ? then ? else ? end order by 1',
        [3, "slow", "quick"] * 2,
        [("quick", 3), ("slow", 2)],
    ),
    (
        "SELECT label FROM Vendor WHERE founded = ? OR iri = ? ORDER BY 1",
        [datetime(1999, 1, 31), V3],
        [("Acme",), ("Corner shop",)],
    ),
    ("SELECT label FROM Vendor WHERE label = ? OR country = ?", ["' OR 1=1 --", None], []),
    (
        "SELECT ?, p FROM (SELECT ?p { ?o :price ?p FILTER (?p > ?) }) t WHERE p < ? ORDER BY p LIMIT ?",
        ["x", 5, 50, 1],
        [("x", D("10.5"))],
    ),
]

REFUSED = [
    ('CREATE TEMPORARY TABLE "#Tableau_1_Connect" ("COL" INTEGER)', "25006", "CREATE"),
    ('SELECT 1 AS "COL" INTO "#Tableau_2" FROM Offer', "25006", "INTO"),
    ("DROP TABLE Offer", "25006", "DROP"),
    ("INSERT INTO Offer VALUES (1)", "25006", "INSERT"),
    ("WITH t AS (SELECT 1) DELETE FROM Offer", "25006", "DELETE"),
    ("SELECT 1; UPDATE Offer SET days = 1", "25006", "UPDATE"),
    ("SELECT * FROM Ofer", "42S02", 'did you mean "Offer"'),
    ('SELECT * FROM "offer"', "42S02", 'did you mean "Offer"'),
    ("SELECT * FROM secrets", "42S02", "secrets"),
    ("SELECT * FROM pg_catalog.pg_class", "42S02", "pg_catalog.pg_class"),
    ("SELECT x.price FROM Offer o", "42S02", '"x"'),
    ("SELECT prise FROM Offer", "42S22", 'did you mean "price"'),
    ("SELECT prise FROM (SELECT * FROM Offer) t", "42S22", 'did you mean "price"'),
    ("SELECT price FROM Offer ORDER BY 2", "42S22", "no column 2"),
    ("SELECT version()", "HYC00", "version"),
    ("SELECT RANK() OVER (ORDER BY price) FROM Offer", "HYC00", "window"),
    ("SELECT (SELECT MAX(o.days) FROM Vendor) FROM Offer o", "HYC00", "enclosing query"),
    ("SELECT (SELECT MAX(o.days) FROM Vendor) FROM Offer o GROUP BY vendor", "HYC00", "enclosing query"),
    ("SELECT (SELECT MAX((SELECT o.days)) FROM Vendor) FROM Offer o", "HYC00", "enclosing query"),
    ("SELECT vendor FROM Offer o GROUP BY 1 HAVING EXISTS (SELECT 1 FROM Offer WHERE days > MAX(o.days))", "HYC00",
     "enclosing query"),
    ("SELECT (SELECT 1 FROM Offer WHERE MAX(days + o.days) > 1) FROM Offer o", "42000", "aggregate"),
    ("SELECT price\nFROM Offer\nWHERE days >", "42000", "line 3, column 13: expected an expression"),
    ("SELECT 'é', 'open FROM Offer", "42000", "line 1, column 13"),
    ("SELECT price FROM\u00a0Offer", "42000", "U+00A0"),
    ("SELECT * FROM (\n  SELECT ?x { ?x a }) t", "42000", "line 2, column 20"),
    ("SELECT iri FROM Offer, Vendor", "42000", "ambiguous"),
    ("SELECT days, COUNT(*) FROM Offer", "42000", "GROUP BY"),
    ("SELECT 1 FROM Offer WHERE COUNT(*) > 1", "42000", "aggregate"),
    ("SELECT 1 FROM Offer WHERE vendor > days", "42000", "CAST"),
    ("SELECT 1 UNION SELECT 1, 2", "42000", "columns"),
    ("SELECT 1 FROM Offer WHERE days = 'soon'", "22018", "soon"),
    ("SELECT {d '2023-02-29'}", "22018", "2023-02-29"),
    pytest.param("SELECT " + "(" * 5000 + "1" + ")" * 5000, "54001", "limit", id="parentheses"),
    pytest.param("SELECT days" + " + days" * 100000 + " FROM Offer", "54001", "limit", id="chain"),
]


def failures(connection, cases):
    """Every case that goes wrong, so that one run shows them all."""
    wrong = []
    for statement, *parameters, expected in cases:
        try:
            found = ask(connection, statement, *parameters)
        except pyodbc.Error as error:
            found = error.args
        if found != expected:
            wrong.append(f"{statement}\n    gave {found}\n    not {expected}")
    return "\n".join(wrong)


@pytest.mark.parametrize("cases", [CONSTRUCTS, TABLEAU, PARAMETERISED], ids=["constructs", "tableau", "power_bi"])
def test_answers(shop, cases):
    if wrong := failures(shop, cases):
        pytest.fail(wrong, pytrace=False)


def test_a_scalar_subquery_with_several_rows_is_an_error(shop):
    with pytest.raises(pyodbc.Error, match="21000.*more than (one|1) row"):
        ask(shop, "SELECT (SELECT days FROM Offer WHERE vendor = v.iri) FROM Vendor v")


@pytest.mark.backends("libpq")
def test_preparing_describes_columns_and_markers(shop_database):
    text = (
        b"SELECT days + ?, LEFT(label, ?) FROM Offer o, (SELECT * { ?v rdfs:label ?label ; :founded ?? }) t "
        b"WHERE ? < price AND expires BETWEEN ? AND NOW() AND vendor IN (?, v) LIMIT ?"
    )
    with Connection() as connection:
        connection.open(shop_database.connection_string(Mapping=MAPPING))
        statement = Statement(connection)
        statement.Prepare(text, SQL.NTS)

        def marker_type(number):
            code = ctypes.c_short()
            statement.DescribeParam(number, ctypes.byref(code), None, None, None)
            return code.value

        assert [statement.describe(number)[1] for number in (1, 2)] == [pyodbc.SQL_BIGINT, pyodbc.SQL_VARCHAR]
        assert [marker_type(number) for number in range(1, 8)] == [
            pyodbc.SQL_BIGINT,
            pyodbc.SQL_BIGINT,
            pyodbc.SQL_TYPE_DATE,
            pyodbc.SQL_DECIMAL,
            pyodbc.SQL_TYPE_TIMESTAMP,
            pyodbc.SQL_VARCHAR,
            pyodbc.SQL_BIGINT,
        ]


def test_a_probe_describes_its_columns(shop):
    cursor = shop.execute(f"SELECT t.*, price * 2, MAX(price) FROM ( {CUSTOM} ) t WHERE 1=0 GROUP BY 1, 2")
    assert [column[:2] for column in cursor.description] == [("name", str), ("price", D), ("column3", D), ("max", D)]


@pytest.mark.backends("sqlite")
@pytest.mark.parametrize("statement, state, words", REFUSED)
def test_refusals_leave_the_connection_usable(shop, statement, state, words):
    with pytest.raises(pyodbc.Error) as refusal:
        ask(shop, statement)
    assert refusal.value.args[0] == state
    assert words in refusal.value.args[1]
    assert ask(shop, "SELECT COUNT(*) FROM Offer") == [(5,)]
