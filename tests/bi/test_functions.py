"""Every function and conversion that SQLGetInfo advertises works, on columns and on constants alike."""

import math
import re
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pyodbc
import pytest

from bi.shop import ask

COLUMNS = {
    "txt": ("VARCHAR(20)", "' Größe 7  '"),
    "num": ("INTEGER", "3"),
    "amount": ("DECIMAL(8, 3)", "-12.565"),
    "ratio": ("DOUBLE PRECISION", "0.5e0"),
    "stamp": ("TIMESTAMP", "'2024-01-31 09:30:15'"),
    "born": ("DATE", "'2023-11-30'"),
    "clock": ("TIME", "'23:05:09'"),
    "flag": ("BOOLEAN", "TRUE"),
}

# By the name of the bit in sqlext.h. A $ marks a column.
FUNCTIONS = {
    "STR": {
        "ASCII": ("ASCII($txt)", 32),
        "CHAR": ("CHAR($num + 230)", "é"),
        "CHAR_LENGTH": ("CHAR_LENGTH($txt)", 10),
        "CHARACTER_LENGTH": ("CHARACTER_LENGTH($txt)", 10),
        "CONCAT": ("CONCAT($txt, 'x')", " Größe 7  x"),
        "INSERT": ("INSERT($txt, $num, 2, '-')", " G-ße 7  "),
        "LCASE": ("LCASE($txt)", " größe 7  "),
        "LEFT": ("LEFT($txt, $num)", " Gr"),
        "LENGTH": ("LENGTH($txt)", 8),
        "LOCATE": ("LOCATE(' ', $txt, $num)", 7),
        "LOCATE_2": ("LOCATE('ß', $txt)", 5),
        "LTRIM": ("LTRIM($txt)", "Größe 7  "),
        "POSITION": ("POSITION('g' IN $txt)", 0),
        "REPEAT": ("REPEAT('ab', $num)", "ababab"),
        "REPLACE": ("REPLACE($txt, ' ', '')", "Größe7"),
        "RIGHT": ("RIGHT($txt, $num)", "7  "),
        "RTRIM": ("RTRIM($txt)", " Größe 7"),
        "SPACE": ("SPACE($num)", "   "),
        "SUBSTRING": ("SUBSTRING($txt, $num, 2)", "rö"),
        "UCASE": ("UCASE({fn LEFT($txt, 4)})", " GRÖ"),
    },
    "NUM": {
        "ABS": ("ABS($amount)", 12.565),
        "ACOS": ("ACOS($ratio)", math.acos(0.5)),
        "ASIN": ("ASIN($ratio)", math.asin(0.5)),
        "ATAN": ("ATAN($num)", math.atan(3)),
        "ATAN2": ("ATAN2($ratio, $num)", math.atan2(0.5, 3)),
        "CEILING": ("CEILING($amount)", -12),
        "COS": ("COS($num)", math.cos(3)),
        "COT": ("COT($ratio)", 1 / math.tan(0.5)),
        "DEGREES": ("DEGREES($num)", math.degrees(3)),
        "EXP": ("EXP($ratio)", math.exp(0.5)),
        "FLOOR": ("FLOOR($amount)", -13),
        "LOG": ("LOG($num)", math.log(3)),
        "LOG10": ("LOG10($num)", math.log10(3)),
        "MOD": ("MOD(-7, $num)", -1),
        "PI": ("PI()", math.pi),
        "POWER": ("POWER($ratio, $num)", 0.125),
        "RADIANS": ("RADIANS($num)", math.radians(3)),
        "RAND": ("FLOOR({fn RAND()})", 0),
        "ROUND": ("ROUND($amount, 1)", -12.6),
        "SIGN": ("SIGN($amount)", -1),
        "SIN": ("SIN($ratio)", math.sin(0.5)),
        "SQRT": ("SQRT($amount)", None),
        "TAN": ("TAN($ratio)", math.tan(0.5)),
        "TRUNCATE": ("TRUNCATE($amount, 2)", -12.56),
    },
    "TD": {
        "DAYNAME": ("DAYNAME($stamp)", "Wednesday"),
        "DAYOFMONTH": ("DAYOFMONTH($born)", 30),
        "DAYOFWEEK": ("DAYOFWEEK($born)", 5),
        "DAYOFYEAR": ("DAYOFYEAR($born)", 334),
        "EXTRACT": ("EXTRACT(MINUTE FROM $clock)", 5),
        "HOUR": ("HOUR($clock)", 23),
        "MINUTE": ("MINUTE($stamp)", 30),
        "MONTH": ("MONTH($born)", 11),
        "MONTHNAME": ("MONTHNAME($born)", "November"),
        "QUARTER": ("QUARTER($born)", 4),
        "SECOND": ("SECOND($stamp)", 15),
        "WEEK": ("WEEK($stamp)", 5),
        "YEAR": ("YEAR($stamp)", 2024),
        "TIMESTAMPADD": ("TIMESTAMPADD(SQL_TSI_MONTH, $num, $born)", datetime(2024, 2, 29)),
        "TIMESTAMPDIFF": ("TIMESTAMPDIFF(SQL_TSI_MONTH, $stamp, {d '2023-11-01'})", -2),
        **{
            name: (f"SIGN(TIMESTAMPDIFF(SQL_TSI_YEAR, $born, {{fn {name}()}}))", 1)
            for name in ("CURDATE", "CURRENT_DATE", "CURRENT_TIMESTAMP", "NOW")
        },
        **{name: (f"FLOOR(HOUR({{fn {name}()}}) / 24)", 0) for name in ("CURTIME", "CURRENT_TIME")},
    },
    "SYS": {"IFNULL": ("IFNULL(NULLIF($num, 3), $ratio)", 0.5)},
}
MASKS = {
    "STR": pyodbc.SQL_STRING_FUNCTIONS,
    "NUM": pyodbc.SQL_NUMERIC_FUNCTIONS,
    "TD": pyodbc.SQL_TIMEDATE_FUNCTIONS,
    "SYS": pyodbc.SQL_SYSTEM_FUNCTIONS,
}

STAMP = datetime(2024, 1, 31, 9, 30, 15)
# What adding 3 to the timestamp gives, and how many there are from the date to the timestamp.
INTERVALS = {
    "SECOND": (STAMP + timedelta(seconds=3), 5391015),
    "MINUTE": (STAMP + timedelta(minutes=3), 89850),
    "HOUR": (STAMP + timedelta(hours=3), 1497),
    "DAY": (STAMP + timedelta(days=3), 62),
    "WEEK": (STAMP + timedelta(weeks=3), 8),
    "MONTH": (STAMP.replace(month=4, day=30), 2),
    "QUARTER": (STAMP.replace(month=10), 0),
    "YEAR": (STAMP.replace(year=2027), 0),
}

OTHERS = [
    ("{fn CONVERT($amount, SQL_INTEGER)}", -12),
    ("{fn CONVERT($amount, SQL_VARCHAR)}", "-12.565"),
    ("{fn CONVERT($ratio, SQL_WVARCHAR)}", "0.5"),
    ("{fn CONVERT($num, SQL_DOUBLE)} / 2", 1.5),
    ("{fn CONVERT($num, SQL_BIT)}", True),
    ("{fn CONVERT($flag, SQL_SMALLINT)}", 1),
    ("CAST($flag AS VARCHAR)", "true"),
    ("{fn CONVERT($stamp, SQL_DATE)}", STAMP.date()),
    ("{fn CONVERT($stamp, SQL_TYPE_TIME)}", STAMP.time()),
    ("{fn CONVERT($born, SQL_TIMESTAMP)}", datetime(2023, 11, 30)),
    ("CAST($born AS TIME)", time(0)),
    ("CAST($stamp AS VARCHAR(16))", "2024-01-31 09:30"),
    ("CAST($clock AS CHARACTER VARYING)", "23:05:09"),
    ("CAST($amount AS DECIMAL(5, 1))", -12.6),
    ("CAST(RIGHT($txt, 4) AS BIGINT)", 7),
    ("CAST($num || '.5' AS REAL)", 3.5),
    ("CAST(CAST($stamp AS VARCHAR) AS TIMESTAMP)", STAMP),
    ("CAST(CAST($born AS VARCHAR) AS DATE)", date(2023, 11, 30)),
    ("CAST('0' || $num || ':00:00' AS TIME)", time(3)),
    ("TRIM($txt)", "Größe 7"),
    ("TRIM(LEADING ' ' FROM $txt)", "Größe 7  "),
    ("TRIM(TRAILING FROM $txt)", " Größe 7"),
    ("SUBSTRING($txt FROM 2 FOR $num)", "Grö"),
    ("LENGTH($txt)", 10),
    ("RIGHT($txt, 99)", " Größe 7  "),
    ("LEFT($txt, -1)", ""),
    ("$num / ($num - 3)", None),
    ("$ratio / ($num - 3)", None),
    ("$stamp - $ratio", STAMP - timedelta(hours=12)),
    ("$stamp - $num * INTERVAL '2' HOUR", STAMP - timedelta(hours=6)),
    ("$clock > {t '23:00:00'}", True),
    ("{fn TIMESTAMPADD(SQL_TSI_FRAC_SECOND, $num * 250000000, $stamp)}", STAMP + timedelta(seconds=0.75)),
    ("{fn TIMESTAMPDIFF(SQL_TSI_FRAC_SECOND, $stamp, {ts '2024-01-31 09:30:15.5'})}", 500000000),
    *((f"{{fn TIMESTAMPADD(SQL_TSI_{unit}, $num, $stamp)}}", added) for unit, (added, _) in INTERVALS.items()),
    *((f"{{fn TIMESTAMPDIFF(SQL_TSI_{unit}, $born, $stamp)}}", count) for unit, (_, count) in INTERVALS.items()),
]


@pytest.fixture(scope="module")
def samples(module_database):
    columns = ", ".join(f"{name} {kind}" for name, (kind, _) in COLUMNS.items())
    if module_database.dialect == "mariadb":
        columns = columns.replace("TIMESTAMP", "DATETIME")
    module_database.run(
        f"CREATE TABLE samples (id INTEGER PRIMARY KEY, {columns});"
        f"INSERT INTO samples VALUES (1, {', '.join(value for _, value in COLUMNS.values())})"
    )
    return module_database.connect()


def as_constant(match):
    kind, value = COLUMNS[match[1]]
    return f"{kind} {value}" if kind in ("TIMESTAMP", "DATE", "TIME") else f"({value})"


def outcome(connection, statement):
    try:
        value = ask(connection, statement)[0][0]
    except pyodbc.Error as error:
        return error.args
    return pytest.approx(float(value)) if isinstance(value, float | Decimal) else value


def faults(connection, expression, expected):
    statements = (
        f"SELECT {expression.replace('$', '')} FROM samples",
        "SELECT " + re.sub(r"\$(\w+)", as_constant, expression),
    )
    return [(statement, found) for statement in statements if (found := outcome(connection, statement)) != expected]


@pytest.mark.parametrize("family", FUNCTIONS)
def test_exactly_the_advertised_functions_work(samples, family):
    header = Path("/usr/include/sqlext.h").read_text(errors="replace")
    bits = {name: int(bit, 16) for name, bit in re.findall(rf"#define\s+SQL_FN_{family}_(\w+)\s+0x(\w+)L", header)}
    advertised = {name for name, bit in bits.items() if samples.getinfo(MASKS[family]) & bit}
    assert advertised and advertised <= set(FUNCTIONS[family])
    wrong = []
    for name, (call, expected) in FUNCTIONS[family].items():
        found = faults(samples, f"{{fn {call}}}", expected)
        if name in advertised:
            wrong += found
        elif not found or found[0][1][0] != "HYC00":
            wrong.append((name, "is not advertised, and not refused"))
    assert wrong == []


def test_conversions_intervals_and_standard_spellings(samples):
    assert [fault for expression, expected in OTHERS for fault in faults(samples, expression, expected)] == []


def test_text_converts_to_binary_where_that_is_advertised(samples):
    to_varbinary = 0x800
    advertised = bool(samples.getinfo(pyodbc.SQL_CONVERT_VARCHAR) & to_varbinary)
    assert advertised == (faults(samples, "CAST($num || 'F' AS VARBINARY)", b"\x3f") == [])


def test_text_that_is_no_number_converts_to_null(samples):
    assert ask(samples, "SELECT CAST(txt AS INTEGER), CAST(txt AS DATE) FROM samples") == [(None, None)]


def test_the_present_is_in_utc(samples):
    before = datetime.now(timezone.utc).replace(tzinfo=None) - timedelta(seconds=1)
    assert before <= ask(samples, "SELECT CURRENT_TIMESTAMP")[0][0] <= datetime.now(timezone.utc).replace(tzinfo=None)
