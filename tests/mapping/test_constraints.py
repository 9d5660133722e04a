"""Constraints that the user declares."""

import pytest

from mapping.project import Project

QUERY = "SELECT ?n ?l { ?p :name ?n ; :lang ?l ; :worksAt ?s . ?s a :Site }"


@pytest.fixture(scope="module")
def views(people_database):
    people_database.run('CREATE VIEW staff AS SELECT id, name, lang, site FROM people;'
                        'CREATE VIEW "All #Sites; x" AS SELECT code AS "Code" FROM sites')
    return people_database


@pytest.fixture
def keyless(views, tmp_path):
    project = Project(views, tmp_path)
    project.r2rml(r"""
        :m rr:logicalTable [ rr:tableName "staff" ] ; rr:subjectMap [ rr:template "http://ex.org/p{id}" ] ;
            rr:predicateObjectMap [ rr:predicate :name ; rr:objectMap [ rr:column "name" ] ],
                                  [ rr:predicate :lang ; rr:objectMap [ rr:column "lang" ] ],
                                  [ rr:predicate :worksAt ; rr:objectMap [ rr:template "http://ex.org/s{site}" ] ] .
        :n rr:logicalTable [ rr:tableName "\"All #Sites; x\"" ] ;
            rr:subjectMap [ rr:template "http://ex.org/s{\"Code\"}" ; rr:class :Site ] .""")
    return project


def test_declared_constraints_remove_joins_whatever_is_trusted(keyless):
    assert keyless.scans(QUERY, "staff") == 3
    keyless.set(TrustForeignKeys="no")
    keyless.constraints("""; what the views cannot say
        [staff]  # a comment
        Unique = (id), (name, lang) ; another
        not_null = id
        foreign_key = (site) REFERENCES "All #Sites; x" (Code)

        ["All #Sites; x"]
        unique = ("Code")
        """)
    assert keyless.ask(QUERY) == ['"Ann" "en"']
    assert keyless.scans(QUERY, "staff") == 1
    assert "Sites" not in keyless.sql(QUERY) and "DISTINCT" not in keyless.sql(QUERY)


@pytest.mark.backends("sqlite")
@pytest.mark.parametrize("value", ["(name, lang), " * 200 + "(id)", "(name, lang), \\\n(id)", "(name, lang),\n    (id)",
                                   '"(name, lang), (id)"'], ids=["long", "backslash", "indented", "quoted"])
def test_values_are_read_to_their_end(keyless, value):
    keyless.constraints(f"[staff]\nunique = {value}\nnot_null = id")
    assert keyless.scans("SELECT * { ?p :name ?n ; :lang ?l }", "staff") == 1


@pytest.mark.backends("sqlite", "libpq")
@pytest.mark.parametrize("ini, cause", [
    ("[staf]", 'line 1, [staf]: there is no table or view staf; the nearest name is "staff"'),
    ("[staff]\nunique = (idd)", 'line 2, [staff]: staff has no column idd; the nearest name is "id"'),
    ("[staff]\nuniqe = (id)", "unknown key uniqe; the nearest is unique"),
    ("[staff]\nunique = (id)\nUNIQUE = (name)", "line 3, [staff]: the key unique is repeated"),
    ("[staff]\n[sites]\n[STAFF]", "line 3, [STAFF]: the section is repeated"),
    ("[staff]\nunique = id, name", "each key needs parentheses"),
    ("[staff]\nunique = (id, id)", "the column id is repeated"),
    ("[staff]\nunique = (id", "expected ',' or ')', but found the end of the line"),
    ("[staff]\nunique = (id) (name)", "expected ',' or the end of the line"),
    ("[staff]\nforeign_key = (site) sites (code)", 'expected "references"'),
    ("[staff]\nforeign_key = (site) references site (code)", "no table or view site"),
    ("[staff]\nforeign_key = (site) references sites (id)", "sites has no column id"),
    ("[staff]\nforeign_key = (site, id) references sites (code)", "has 2 column(s), but references 1"),
    ("unique = (id)", "line 1: expected a [section] first"),
    ("[staff]\n\nunique (id)", 'line 3: expected "key = value"'),
    ("[staff", "line 1: expected ']'"),
])
def test_faults_are_named_and_nothing_is_printed(keyless, capfd, ini, cause):
    keyless.constraints(ini)
    assert cause in keyless.refusal().partition("constraints.ini")[2]
    assert capfd.readouterr() == ("", "")


@pytest.mark.backends("sqlite")
def test_a_long_file_is_read_to_its_end(project):
    project.database.run("".join(f"CREATE TABLE t{n} (a INTEGER, b INTEGER);" for n in range(400)))
    sections = "".join(f"[t{n}]\nunique = (a)\nnot_null = b\n" for n in range(400))
    project.constraints(sections)
    assert "NULL" not in project.sql("SELECT ?b { " + " UNION ".join(f"{{ ?x t{n}:b ?b }}" for n in range(400)) + " }")
    project.constraints(sections + "uniq = (b)")
    assert "line 1201, [t399]: unknown key uniq" in project.refusal()
