"""The paper's workload: its files, and its data in a database."""

import re
import subprocess
import sys
from pathlib import Path

from support.databases import Database


class Workload:
    def __init__(self, folder: Path, products: int, scratch: Path) -> None:
        self.folder, self.products, self._data = folder, products, scratch / "data"
        self.mapping = folder / "mapping.ttl"
        self.queries = {path.stem: path.read_text() for path in sorted((folder / "queries").glob("*.rq"))}
        self._schema = (folder / "schema.sql").read_text()
        self.tables: list[str] = re.findall(r"CREATE TABLE (\w+)", self._schema)

    def tuned(self, query: str) -> list[str]:
        return [path.read_text() for path in sorted((self.folder / "tuned").glob(f"{query}*.sql"))]

    def generate(self) -> None:
        subprocess.run([sys.executable, self.folder / "generate.py", str(self.products), self._data], check=True,
                       stdout=subprocess.DEVNULL)

    def load(self, database: Database) -> None:
        """The indexes come last, and the keys are not checked, since the generator keeps to them."""
        statements = [statement for statement in self._schema.split(";") if statement.strip()]
        database.run(";".join(statement for statement in statements if "CREATE INDEX" not in statement))
        for table in self.tables:
            self._copy(database, table, self._data / f"{table}.tsv")
        database.run(";".join(statement for statement in statements if "CREATE INDEX" in statement))
        analyse(database, self.tables)

    @staticmethod
    def _copy(database: Database, table: str, path: Path) -> None:
        if database.dialect == "mariadb":
            path.chmod(0o644)
            path.parent.chmod(0o755)
            database.run("SET @mode = @@sql_mode, sql_mode = '', foreign_key_checks = 0")
            database.link.cursor().execute(f"LOAD DATA INFILE %s INTO TABLE {table}", (str(path),))
            database.run("SET sql_mode = @mode")
            return
        with path.open(encoding="utf-8") as lines:
            if database.dialect == "postgres":
                database.run("SET session_replication_role = replica")
                database.link.cursor().copy_from(lines, table)
            else:
                database.insert(table, ([None if cell == r"\N" else cell for cell in line.rstrip("\n").split("\t")]
                                        for line in lines))


def analyse(database: Database, tables: list[str]) -> None:
    database.run({"postgres": "VACUUM ANALYZE", "sqlite": "ANALYZE",
                  "mariadb": f"ANALYZE TABLE {', '.join(tables)}"}[database.dialect])


def own_driver(database: Database) -> str:
    """The connection string for SQL through the database's own ODBC driver."""
    return database.odbc_string + (";INITSTMT=SET sql_mode=PIPES_AS_CONCAT" if database.dialect == "mariadb" else "")
