"""The quick start, `cmake --install` and the Debian package, from a copy of the checkout that is then deleted."""

import os
import shutil
import subprocess
from types import SimpleNamespace

import pytest

from support.command import private_odbc_files
from support.odbc import SOURCE

pytestmark = [pytest.mark.heavy, pytest.mark.unsanitized]

OTHER_DRIVER = "# a comment\n[Other]\nDriver = libother.so\n"


def run(*command, env=None, **options):
    # Without SPARQLODBC_BUILD and the like, as in a new user's shell.
    plain = {name: value for name, value in os.environ.items() if not name.startswith(("SPARQLODBC_", "CMAKE_GEN"))}
    done = subprocess.run(command, capture_output=True, text=True, env={**plain, **(env or {})}, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_checkout(target):
    """What a clone would hold once the changes here were committed."""
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=SOURCE).split("\0"):
        if (SOURCE / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(SOURCE / name, target / name)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installing")
    checkout = folder / "a checkout"
    copy_checkout(checkout)
    shown = run(checkout / "installer" / "quickstart", env=private_odbc_files(folder), cwd="/")
    run("cmake", "--install", checkout / "build", "--prefix", folder / "first prefix")
    run("cpack", "--config", checkout / "build" / "CPackConfig.cmake", cwd=folder)
    (package,) = (checkout / "build").glob("*.deb")
    package = package.rename(folder / package.name)
    shutil.rmtree(checkout)
    prefix = (folder / "first prefix").rename(folder / "moved prefix")
    return SimpleNamespace(folder=folder, quickstart=shown, prefix=prefix, package=package)


def ask_the_example(prefix, folder, environment):
    example = f"{prefix}/share/doc/sparqlodbc/examples/people"
    with open(f"{example}/people.sql") as script:
        run("sqlite3", folder / "people.db", stdin=script)
    run(f"{prefix}/bin/sparqlodbc", "dsn", "add", "people", "--backend", f"sqlite:{folder}/people.db",
        "--mapping", f"{example}/mapping.ttl", env=environment)
    assert "Driver=SPARQL\n" in (folder / "home" / ".odbc.ini").read_text()
    return run("isql", "-b", "-x0x2C", "people", input="SELECT ?n { ?p :name ?n } ORDER BY ?n LIMIT 1\n",
               env=environment)


def test_quickstart(made):
    plain, optimised, answer = made.quickstart.split("\n== ")[-4:-1]
    assert "LEFT JOIN" in plain
    assert "COALESCE" in optimised and "JOIN" not in optimised
    assert "joe@perso.org" in answer and "peter@company.com" in answer and "peter@perso.org" not in answer
    assert [*(made.folder / "home").glob(".odbc*"), *(made.folder / "etc").iterdir()] == []


def test_installed_tree_stands_alone(made, tmp_path):
    environment = private_odbc_files(tmp_path)
    assert str(made.prefix) in run(made.prefix / "bin" / "sparqlodbc", "install", env=environment)
    assert ask_the_example(made.prefix, tmp_path, environment) == "John Lang\n"
    assert (made.prefix / "share" / "man" / "man1" / "sparqlodbc.1").exists()


def test_package_declares_its_libraries(made):
    depends = run("dpkg-deb", "--field", made.package, "Depends")
    for library in ["libodbc2", "libodbcinst2", "libpq5", "libsqlite3-0", "libraptor2-0", "libiniparser1"]:
        assert library in depends


def test_package_registers_and_unregisters(made, tmp_path):
    if os.geteuid() != 0:
        pytest.skip("installing a package needs root")
    if subprocess.run(["dpkg-query", "--status", "sparqlodbc"], capture_output=True).returncode == 0:
        pytest.skip("the package is installed here already, and is left as it is")
    environment = private_odbc_files(tmp_path)
    drivers = tmp_path / "etc" / "odbcinst.ini"
    drivers.write_text(OTHER_DRIVER)
    try:
        for _ in range(2):  # the second is an upgrade
            run("dpkg", "--install", made.package, env=environment)
            assert drivers.read_text().count("[SPARQL]") == 1
        unpacked = tmp_path / "unpacked"  # small images have dpkg leave out /usr/share/doc
        run("dpkg-deb", "--extract", made.package, unpacked)
        assert ask_the_example(unpacked / "usr", tmp_path, environment) == "John Lang\n"
        assert "Driver=/usr/lib/" in drivers.read_text()
    finally:
        run("dpkg", "--purge", "sparqlodbc", env=environment)
    assert drivers.read_text() == OTHER_DRIVER
    assert not os.path.exists("/usr/bin/sparqlodbc")
