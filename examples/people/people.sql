-- The running example of Xiao, Kontchakov, Cogrel, Calvanese and Botoeva,
-- "Efficient Handling of SPARQL OPTIONAL for OBDA" (ISWC 2018). Loads in SQLite, PostgreSQL and MariaDB.
CREATE TABLE people (
    id         INTEGER PRIMARY KEY,
    full_name  VARCHAR(40) NOT NULL,
    work_email VARCHAR(40),
    home_email VARCHAR(40)
);

INSERT INTO people VALUES
    (1, 'Peter Smith', 'peter@company.com', 'peter@perso.org'),
    (2, 'John Lang',   NULL,                'joe@perso.org'),
    (3, 'Susan Mayer', 'susan@company.com', NULL);
