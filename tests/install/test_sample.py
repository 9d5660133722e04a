"""The DSNs of odbc.ini.sample connect, with only their paths and addresses changed."""

import os
import subprocess

import pytest

from support.command import SHOP
from support.odbc import SOURCE


def postgres_changes(database):
    database.run("""DO $$ BEGIN CREATE ROLE reader LOGIN PASSWORD 'change-me';
                    EXCEPTION WHEN duplicate_object THEN END $$;
                    GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader""")
    return {"localhost": "127.0.0.1", "5432": str(database.server.port),
            "/shop\nUID": f"/{database.name}\nUID", "= shop\n": f"= {database.name}\n"}


def mariadb_changes(database):
    database.run(f"GRANT SELECT ON {database.name}.* TO reader@localhost IDENTIFIED BY 'change-me'")
    return {"/run/mysqld/mysqld.sock;Database=shop": f"{database.server.socket};Database={database.name}"}


def sqlite_changes(database):
    return {"/srv/shop/shop.db": str(database.path)}


SAMPLES = {
    "sqlite": ("shop-sqlite", sqlite_changes, "?c customers:name ?n ; customers:id 1", "Café Lumière"),
    "libpq": ("shop-postgresql", postgres_changes, "?c :name ?n ; :made/:quantity 10", "Café Lumière"),
    "mariadb": ("shop-mariadb", mariadb_changes, "?c :name ?n ; :country 'FR'", "Café Lumière"),
    "psqlodbc": ("shop-nested", postgres_changes, "?c :name ?n ; :country 'FR'", '"Café Lumière"'),
}


@pytest.mark.backends(*SAMPLES)
def test_sample(database, tmp_path):
    name, changes, pattern, expected = SAMPLES[database.backend]
    database.run((SHOP / "shop.sql").read_text())
    sample = (SOURCE / "odbc.ini.sample").read_text()
    assert sample.count("\nDriver  = SPARQL") + sample.count("\nDriver      = SPARQL") == len(SAMPLES)
    for old, new in changes(database).items():
        assert old in sample
        sample = sample.replace(old, new)
    (tmp_path / "odbc.ini").write_text(sample.replace("/srv/shop", str(SHOP)))
    done = subprocess.run(["isql", "-b", "-v", "-x0x2C", name], input=f"SELECT ?n {{ {pattern} }}\n", text=True,
                          capture_output=True, env={**os.environ, "ODBCINI": str(tmp_path / "odbc.ini")})
    assert done.stdout == expected + "\n", done.stderr
