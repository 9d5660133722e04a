"""The driver manager's C interface through ctypes, for what pyodbc cannot reach.

`SQL.C_CHAR` is the headers' SQL_C_CHAR. `handle.Fetch()` calls SQLFetch on the handle, raises OdbcError on
SQL_ERROR, and returns any other code.
"""

import ctypes
import re
import subprocess
from collections.abc import Callable
from ctypes import byref, c_int, c_long, c_short, c_void_p, create_string_buffer
from functools import cache
from typing import Any, Self

from support.servers import clean_environment


@cache
def macros() -> dict[str, str]:
    """The SQL_ constants of the ODBC headers, as the preprocessor has them."""
    listing = subprocess.run(["cc", "-E", "-dM", "-"], input="#include <sqlext.h>", env=clean_environment(),
                             capture_output=True, text=True, check=True).stdout
    return dict(re.findall(r"^#define SQL_(\w+) (.+)$", listing, re.MULTILINE))


class Constants:
    def __getattr__(self, name: str) -> int:
        if name not in macros():
            raise AttributeError(name)
        terms = re.findall(r"(-?) ?(?:SQL_(\w+)|(0x[0-9a-fA-F]+|\d+))", macros()[name])
        return sum((-1 if minus else 1) * (getattr(self, other) if other else int(number, 0))
                   for minus, other, number in terms)


SQL = Constants()


@cache
def library() -> ctypes.CDLL:
    return ctypes.CDLL("libodbc.so.2")


def call(name: str, *arguments: Any) -> int:
    """Integers are passed at full width, which also serves for the narrower types."""
    function = getattr(library(), f"SQL{name}")
    function.restype = c_short
    return int(function(*(c_long(argument) if isinstance(argument, int) else argument for argument in arguments)))


class OdbcError(Exception):
    """Its text starts with the SQLSTATE."""


class Handle:
    def __init__(self, kind: int, pointer: c_void_p) -> None:
        self.kind = kind
        self._as_parameter_ = pointer

    @staticmethod
    def allocate(kind: int, parent: "Handle | None") -> c_void_p:
        pointer = c_void_p()
        if call("AllocHandle", kind, parent, byref(pointer)) != SQL.SUCCESS:
            raise OdbcError(parent and parent.diagnostics())
        return pointer

    def __getattr__(self, name: str) -> Callable[..., int]:
        def checked(*arguments: Any) -> int:
            outcome = call(name, self, *arguments)
            if outcome < 0:
                raise OdbcError("; ".join(" ".join(record) for record in self.diagnostics()))
            return outcome

        if not name[0].isupper():
            raise AttributeError(name)
        return checked

    def diagnostics(self) -> list[tuple[str, str]]:
        records: list[tuple[str, str]] = []
        state, message = create_string_buffer(6), create_string_buffer(2000)
        while call("GetDiagRec", self.kind, self, len(records) + 1, state, byref(c_int()), message, len(message),
                   byref(c_short())) in (SQL.SUCCESS, SQL.SUCCESS_WITH_INFO):
            records.append((state.value.decode(), message.value.decode(errors="replace")))
        return records

    def states(self) -> list[str]:
        return [state for state, _ in self.diagnostics()]

    def free(self) -> None:
        if call("FreeHandle", self.kind, self) != SQL.SUCCESS:
            raise OdbcError(" ".join(self.states()))


class Descriptor(Handle):
    def __init__(self, pointer: c_void_p) -> None:
        super().__init__(SQL.HANDLE_DESC, pointer)

    def get(self, number: int, field: int, kind: Any = c_short) -> Any:
        value = kind()
        self.GetDescField(number, field, byref(value), ctypes.sizeof(value), None)
        return value.value

    def set(self, number: int, field: int, value: Any) -> None:
        self.SetDescField(number, field, value, 0)


class Statement(Handle):
    def __init__(self, connection: Handle) -> None:
        super().__init__(SQL.HANDLE_STMT, self.allocate(SQL.HANDLE_STMT, connection))

    def run(self, text: str) -> int:
        self.FreeStmt(SQL.CLOSE)
        return self.ExecDirect(text.encode(), SQL.NTS)

    def set(self, attribute: int, value: Any) -> int:
        return self.SetStmtAttr(attribute, value, 0)

    def get(self, attribute: int) -> int:
        value = c_long()
        self.GetStmtAttr(attribute, byref(value), 0, None)
        return value.value

    def descriptor(self, attribute: int) -> Descriptor:
        return Descriptor(c_void_p(self.get(attribute)))

    def width(self) -> int:
        count = c_short()
        self.NumResultCols(byref(count))
        return count.value

    def describe(self, column: int) -> tuple[str, int, int, int, int]:
        """Name, type, size, digits and nullability."""
        name, kind, size, digits, nullable = create_string_buffer(256), c_short(), c_long(), c_short(), c_short()
        self.DescribeCol(column, name, len(name), None, byref(kind), byref(size), byref(digits), byref(nullable))
        return name.value.decode(), kind.value, size.value, digits.value, nullable.value

    def text(self, column: int) -> str | None:
        buffer, length = create_string_buffer(1 << 16), c_long()
        self.GetData(column, SQL.C_CHAR, buffer, len(buffer), byref(length))
        return None if length.value == SQL.NULL_DATA else buffer.value.decode()

    def rows(self) -> list[tuple[str | None, ...]]:
        rows = []
        while self.Fetch() != SQL.NO_DATA:
            rows.append(tuple(self.text(column + 1) for column in range(self.width())))
        return rows


class Connection(Handle):
    """With its own environment. `with` disconnects and frees both."""

    def __init__(self, version: int | None = None) -> None:
        self.environment = Handle(SQL.HANDLE_ENV, self.allocate(SQL.HANDLE_ENV, None))
        self.environment.SetEnvAttr(SQL.ATTR_ODBC_VERSION, version or SQL.OV_ODBC3_80, 0)
        super().__init__(SQL.HANDLE_DBC, self.allocate(SQL.HANDLE_DBC, self.environment))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        call("Disconnect", self)
        self.free()
        self.environment.free()

    def open(self, string: str) -> str:
        """Returns the completed connection string."""
        completed = create_string_buffer(4000)
        self.DriverConnect(None, string.encode(), SQL.NTS, completed, len(completed), byref(c_short()),
                           SQL.DRIVER_NOPROMPT)
        return completed.value.decode()

    def get(self, attribute: int) -> int:
        value = c_int()
        self.GetConnectAttr(attribute, byref(value), 0, None)
        return value.value
