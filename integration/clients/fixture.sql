-- Each client reads samples into its own types, and writes them to copies through parameters.
CREATE TABLE samples (
    id integer PRIMARY KEY, b boolean, i2 smallint, i8 bigint, n numeric, f4 real, f8 double precision,
    t text, vc varchar(10), c char(3), by bytea, u uuid, d date, tm time, ts timestamp, tz timestamptz, iv interval,
    j json, jb jsonb, ints integer[], texts text[]
);
INSERT INTO samples VALUES
    (1, true, -32768, 9007199254740993, -12345678901234567890.0120, 1.5, 0.1, E'日本語 ''x'' \\ ?', 'é', 'ab', '\x00ff27',
     'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '1999-12-31', '23:59:58', '2024-02-29 01:02:03.456', '2024-07-01 12:00:00.25+02',
     '3 days 04:05:06', '{"b": 1}', '{"a": [1, null]}', '{1,-2}', '{"a b","c,\"d\""}'),
    (2, false, 0, 0, 0, 'NaN', '-Infinity', '', '', '', '\x01', '00000000-0000-0000-0000-000000000000', '1970-01-01',
     '00:00', '1970-01-01', '1970-01-01 00:00+00', '1 second', '{}', '{}', '{}', '{}');
INSERT INTO samples (id) VALUES (3);
CREATE TABLE copies (LIKE samples);

CREATE TABLE orders (
    id serial PRIMARY KEY,
    sample integer NOT NULL REFERENCES samples (id),
    code varchar(8) UNIQUE,
    price numeric(9, 2) DEFAULT 0
);
CREATE INDEX orders_by_price ON orders (price DESC, sample);
COMMENT ON TABLE orders IS 'What was sold';
COMMENT ON COLUMN orders.price IS 'Before tax';
INSERT INTO orders (sample, code, price) VALUES (1, 'a', 2.5), (2, NULL, 40);
CREATE VIEW dear AS SELECT id, price FROM orders WHERE price > 10;
