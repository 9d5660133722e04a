"""Runs the statement on standard input as a frugal host program would: on a small stack, with little memory.

    confined.py CONNECTION_STRING

Prints the outcome of connecting and running it, and then that of a plain query on the same connection.
"""

import resource
import sys
import threading
from typing import Any

import pyodbc

STACK_BYTES = 512 << 10
MEMORY_BYTES = 512 << 20


def outcome(connection: Any, statement: str) -> str:
    try:
        return f"{len(connection.execute(statement).fetchall())} rows"
    except pyodbc.Error as error:
        return " ".join(error.args)


def work(connection_string: str, statement: str) -> None:
    try:
        connection = pyodbc.connect(connection_string, autocommit=True)
    except pyodbc.Error as error:
        print(*error.args)
        return
    print(outcome(connection, statement))
    print(outcome(connection, "ASK {}"))


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    threading.stack_size(STACK_BYTES)
    threading.Thread(target=work, args=(sys.argv[1], sys.stdin.read())).start()
