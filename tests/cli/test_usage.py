"""Help, the manual page, and wrong calls."""

import re
import subprocess

import pytest

from support.command import command_environment, sparqlodbc

COMMANDS = ["query", "explain", "bootstrap", "check", "export", "install", "uninstall",
            "dsn add", "dsn remove", "dsn list"]


def test_version_is_the_projects(source_dir):
    version = re.search(r"project\(sparqlodbc VERSION (\S+)", (source_dir / "CMakeLists.txt").read_text())[1]
    assert sparqlodbc("--version").stdout == f"sparqlodbc {version}\n"


@pytest.mark.parametrize("words", ["--help", "-h", "help", "dsn --help", "help dsn"])
def test_overview_lists_every_command(words):
    shown = sparqlodbc(*words.split()).stdout
    assert [command for command in COMMANDS if f"\n  {command} " not in shown] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_documented(command, source_dir):
    shown = sparqlodbc(*command.split(), "--help").stdout
    assert shown.startswith(f"Usage: sparqlodbc {command} ")
    assert shown == sparqlodbc("help", *command.split()).stdout
    manual = (source_dir / "cli" / "sparqlodbc.1").read_text().replace("\\-", "-")
    page = (source_dir / "docs" / "command.md").read_text()
    for name in [command, *re.findall(r"(?m)^  (--[\w-]+)", shown)]:
        assert name in manual and name in page, name


def test_every_connection_key_is_an_option(source_dir):
    keys = re.findall(r'\[SETTING_\w+\] = "(\w+)"', (source_dir / "driver" / "settings.c").read_text())
    options = re.findall(r"(?m)^  --([\w-]+)", sparqlodbc("dsn", "add", "--help").stdout)
    assert "BaseIRI" in keys
    assert {key.lower() for key in keys} <= {option.replace("-", "") for option in options}


def test_manual_page_renders_without_warnings(source_dir):
    done = subprocess.run(["man", "--warnings", "--local-file", source_dir / "cli" / "sparqlodbc.1"],
                          capture_output=True, text=True, env=command_environment({"LC_ALL": "C.UTF-8"}))
    assert (done.returncode, done.stderr) == (0, "")
    assert "EXIT STATUS" in done.stdout


@pytest.mark.parametrize("words, message", [
    ("", "a command is missing"),
    ("qeury", "the nearest is query"),
    ("--backend sqlite:x query", "comes before the options"),
    ("query --bakend=secret", "no option --bakend here; the nearest is --backend"),
    ("query -x", "no option -x"),
    ("query --backend", "--backend needs a value"),
    ("query ASK{}", "--backend or --dsn"),
    ("query --backend sqlite:x SELECT *", "put quotes"),
    ("query --backend sqlite:x --file q.rq ASK{}", "not both"),
    ("query --backend sqlite:x --format yaml ASK{}", "not yaml"),
    ("query --backend sqlite:x --timeout -1 ASK{}", "whole number"),
    ("query --backend sqlite:x --terms n3 ASK{}", "not n3"),
    ("explain --backend sqlite:x --format csv ASK{}", "text, sql or dot"),
    ("export --backend sqlite:x out.nq", "takes only options"),
    ("export --backend sqlite:x --file q.rq", "no option --file"),
    ("install --system=yes", "takes no value"),
    ("dsn", "add, remove or list"),
    ("dsn ad x", "the nearest is dsn add"),
    ("dsn add --backend sqlite:x", "name"),
    ("dsn add x", "--backend"),
    ("dsn add x --backend sqlite:x --terms n3", "not n3"),
    ("dsn add a]b --backend sqlite:x", "a DSN's name"),
    ("dsn remove odbc", "a DSN's name"),
])
def test_wrong_call(words, message):
    done = sparqlodbc(*words.split(), status=2)
    assert done.stdout == ""
    assert message in done.stderr and "--help" in done.stderr and "secret" not in done.stderr
