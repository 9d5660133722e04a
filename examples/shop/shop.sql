-- A small shop with made-up data. Loads in SQLite, PostgreSQL and MariaDB.
CREATE TABLE customers (
    id      INTEGER PRIMARY KEY,
    name    VARCHAR(40) NOT NULL,
    country VARCHAR(2) NOT NULL,
    email   VARCHAR(60)
);

CREATE TABLE products (
    id    INTEGER PRIMARY KEY,
    name  VARCHAR(40) NOT NULL,
    kind  VARCHAR(10) NOT NULL,
    price DECIMAL(8, 2) NOT NULL
);

CREATE TABLE tags (
    id    INTEGER PRIMARY KEY,
    label VARCHAR(20) NOT NULL UNIQUE
);

CREATE TABLE product_tags (
    product_id INTEGER NOT NULL REFERENCES products (id),
    tag_id     INTEGER NOT NULL REFERENCES tags (id),
    PRIMARY KEY (product_id, tag_id)
);

-- Copied from another system every night, and so without keys. constraints.ini declares them.
CREATE TABLE orders (
    id          INTEGER,
    customer_id INTEGER,
    product_id  INTEGER,
    quantity    INTEGER,
    placed      DATE,
    shipped     DATE
);

INSERT INTO customers VALUES
    (1, 'Café Lumière',    'FR', 'bonjour@lumiere.example'),
    (2, 'Harbour Library', 'GB', NULL),
    (3, 'Teehaus Süd',     'DE', 'post@teehaus.example');

INSERT INTO products VALUES
    (1, 'Sencha',           'tea',    8.50),
    (2, 'Assam',            'tea',    6.25),
    (3, 'Espresso beans',   'coffee', 12.75),
    (4, 'Cast-iron teapot', 'ware',   39.50);

INSERT INTO tags VALUES (1, 'organic'), (2, 'gift');

INSERT INTO product_tags VALUES (1, 1), (1, 2), (3, 1), (4, 2);

INSERT INTO orders VALUES
    (101, 1, 3, 10, '2024-03-01', '2024-03-02'),
    (102, 3, 1, 6,  '2024-03-04', '2024-03-05'),
    (103, 3, 4, 1,  '2024-03-04', NULL),
    (104, 2, 2, 2,  '2024-03-11', '2024-03-14'),
    (105, 1, 1, 4,  '2024-03-15', NULL);
