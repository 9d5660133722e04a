"""Drives LibreOffice through UNO, as its user would: libreoffice.py DSN TABLE [STATEMENT...]

Connects to the DSN, lists its tables, pulls the table and each statement into a sheet of its own, and
prints what the sheets then hold, as JSON.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import uno

NoConnectException: Any = uno.getClass("com.sun.star.connection.NoConnectException")
DisposedException: Any = uno.getClass("com.sun.star.lang.DisposedException")


def properties(**values: object) -> tuple[Any, ...]:
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", Name=name, Value=value)
        for name, value in values.items()
    )


def attach(process: "subprocess.Popen[bytes]", address: str) -> Any:
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    while process.poll() is None:
        with suppress(NoConnectException):
            return resolver.resolve(f"uno:{address};urp;StarOffice.ComponentContext").ServiceManager
        time.sleep(0.3)
    raise RuntimeError("LibreOffice did not start")


@contextmanager
def office(folder: Path, *options: str) -> Iterator[Any]:
    """A LibreOffice with a profile of its own; gives its service manager."""
    address = f"pipe,name=sparqlodbc{os.getpid()}"
    command = [
        "soffice",
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        "--norestore",
        "--nologo",
        f"--accept={address};urp;",
        *options,
    ]
    with subprocess.Popen(command, stdout=sys.stderr) as process:
        services = attach(process, address)
        try:
            yield services
        finally:
            desktop = services.createInstance("com.sun.star.frame.Desktop")
            with suppress(DisposedException):
                for document in list(desktop.Components):
                    document.close(True)
                desktop.terminate()


def register(services: Any, folder: Path, dsn: str) -> Any:
    """What File > New > Database > Connect to an existing database > ODBC does."""
    databases = services.createInstance("com.sun.star.sdb.DatabaseContext")
    source = databases.createInstance()
    source.URL = f"sdbc:odbc:{dsn}"
    source.Info = properties(CharSet="UTF-8")
    source.DatabaseDocument.storeAsURL((folder / f"{dsn}.odb").as_uri(), ())
    databases.registerObject(dsn, source)
    return source


def save_query(services: Any, source: Any, name: str, statement: str) -> None:
    """SPARQL needs what Base calls "Run SQL command directly"."""
    query = services.createInstance("com.sun.star.sdb.QueryDefinition")
    query.Command = statement
    query.EscapeProcessing = "?" not in statement
    source.QueryDefinitions.insertByName(name, query)


def pull(sheet: Any, dsn: str, kind: str, name: str) -> Any:
    """What dragging a TABLE or a QUERY from the data source browser into the sheet does."""
    mode = uno.Enum("com.sun.star.sheet.DataImportMode", kind)
    sheet.getCellRangeByName("A1").doImport(properties(DatabaseName=dsn, SourceType=mode, SourceObject=name))
    used = sheet.createCursor()
    used.gotoEndOfUsedArea(True)
    return used.getDataArray()


def main(dsn: str, table: str, *statements: str) -> None:
    with tempfile.TemporaryDirectory() as folder, office(Path(folder), "--headless") as services:
        source = register(services, Path(folder), dsn)
        connection = source.getConnection("", "")
        tables = {
            name: connection.Tables.getByName(name).Columns.ElementNames for name in connection.Tables.ElementNames
        }
        desktop = services.createInstance("com.sun.star.frame.Desktop")
        sheets = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, properties(Hidden=True)).Sheets
        pulled = [pull(sheets.getByIndex(0), dsn, "TABLE", table)]
        for number, statement in enumerate(statements):
            name = f"query{number}"
            save_query(services, source, name, statement)
            sheets.insertNewByName(name, 0)
            pulled.append(pull(sheets.getByName(name), dsn, "QUERY", name))
        connection.close()
        print(json.dumps({"tables": tables, "sheets": pulled}))


if __name__ == "__main__":
    main(*sys.argv[1:])
