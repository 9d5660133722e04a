"""The driver manager's own functions, for what pyodbc does not show."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager

ENVIRONMENT, CONNECTION, STATEMENT = 1, 2, 3
TERMINATED, ODBC_VERSION = -3, 200


@contextmanager
def bare_connection(string: str) -> Iterator[tuple[ctypes.CDLL, ctypes.c_void_p]]:
    odbc = ctypes.CDLL("libodbc.so.2")
    environment, connection = ctypes.c_void_p(), ctypes.c_void_p()
    odbc.SQLAllocHandle(ENVIRONMENT, None, ctypes.byref(environment))
    odbc.SQLSetEnvAttr(environment, ODBC_VERSION, ctypes.c_void_p(3), 0)
    odbc.SQLAllocHandle(CONNECTION, environment, ctypes.byref(connection))
    odbc.SQLDriverConnect(connection, None, string.encode(), TERMINATED, None, 0, None, 0)
    yield odbc, connection
    odbc.SQLDisconnect(connection)
    odbc.SQLFreeHandle(CONNECTION, connection)
    odbc.SQLFreeHandle(ENVIRONMENT, environment)
