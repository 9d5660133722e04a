from pathlib import Path

import pytest

from mapping.project import Project
from support.databases import Database

PEOPLE = """
CREATE TABLE sites (code INTEGER NOT NULL PRIMARY KEY, city VARCHAR(20));
CREATE TABLE people (id INTEGER NOT NULL PRIMARY KEY, name VARCHAR(20), lang VARCHAR(5), boss INTEGER, site INTEGER,
                     FOREIGN KEY (boss) REFERENCES people (id), FOREIGN KEY (site) REFERENCES sites (code));
INSERT INTO sites VALUES (7, 'Oslo'), (8, NULL);
INSERT INTO people VALUES (1, 'Ann', 'en', NULL, 7), (2, 'Zoë B', NULL, 1, NULL), (3, NULL, 'fr', 1, 7);
"""


@pytest.fixture
def project(database: Database, tmp_path: Path) -> Project:
    """Over an empty database."""
    return Project(database, tmp_path)


@pytest.fixture(scope="module")
def people_database(module_database: Database) -> Database:
    module_database.run(PEOPLE)
    return module_database


@pytest.fixture
def people(people_database: Database, tmp_path: Path) -> Project:
    """Over PEOPLE, which the test leaves as it is."""
    return Project(people_database, tmp_path)
