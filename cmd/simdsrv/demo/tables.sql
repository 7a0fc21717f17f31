-- Three years of a chain of shops. Squaring a row's number modulo a prime stands in for chance, so every
-- start has the same rows.

CREATE TABLE calendar (day date NOT NULL, year int NOT NULL, quarter int NOT NULL, month int NOT NULL,
  weekend boolean NOT NULL);
INSERT INTO calendar
SELECT day, extract(year FROM day), extract(quarter FROM day), extract(month FROM day), extract(isodow FROM day) > 5
FROM (SELECT date '2023-01-01' + i AS day FROM generate_series(0, 1095) AS g (i)) AS days;

CREATE TABLE stores (store_id int NOT NULL, name text NOT NULL, city text NOT NULL, country text NOT NULL);
INSERT INTO stores
SELECT i + 1, city || ' ' || (i / 12 + 1), city, country
FROM generate_series(0, 119) AS g (i)
JOIN (VALUES (0, 'London', 'United Kingdom'), (1, 'Berlin', 'Germany'), (2, 'Paris', 'France'),
  (3, 'Madrid', 'Spain'), (4, 'Hamburg', 'Germany'), (5, 'Milan', 'Italy'), (6, 'Leeds', 'United Kingdom'),
  (7, 'Lyon', 'France'), (8, 'Kraków', 'Poland'), (9, 'München', 'Germany'), (10, 'Porto', 'Portugal'),
  (11, 'Rome', 'Italy')) AS cities (k, city, country) ON k = i % 12
ORDER BY 1;

CREATE TABLE products (product_id int NOT NULL, name text NOT NULL, category text NOT NULL,
  price numeric(8,2) NOT NULL);
INSERT INTO products
SELECT i + 1, line || ' ' || article || ' ' || (100 + i / 60), category, base + i * i % 1009 * base / 1009 + 0.99
FROM generate_series(0, 2399) AS g (i)
JOIN (VALUES (0, 'Headphones', 'Electronics', 60), (1, 'Monitor', 'Electronics', 140), (2, 'Kettle', 'Kitchen', 24),
  (3, 'Pan', 'Kitchen', 18), (4, 'Knife', 'Kitchen', 12), (5, 'Jacket', 'Clothing', 55), (6, 'Socks', 'Clothing', 4),
  (7, 'Shirt', 'Clothing', 16), (8, 'Tent', 'Outdoors', 110), (9, 'Backpack', 'Outdoors', 35),
  (10, 'Notebook', 'Stationery', 3), (11, 'Pen', 'Stationery', 2)) AS articles (k, article, category, base) ON k = i % 12
JOIN (VALUES (0, 'Classic'), (1, 'Compact'), (2, 'Nordic'), (3, 'Everyday'), (4, 'Studio')) AS lines (l, line)
  ON l = i / 12 % 5
ORDER BY 1;

CREATE TABLE customers (customer_id int NOT NULL, email text NOT NULL, segment text NOT NULL, birth_year int,
  joined date NOT NULL);
INSERT INTO customers
SELECT i, 'customer' || i || '@example.com',
  CASE WHEN r % 20 < 14 THEN 'consumer' WHEN r % 20 < 18 THEN 'business' ELSE 'education' END,
  CASE WHEN r % 13 > 0 THEN 1950 + r % 29 + r % 27 END,
  date '2018-01-01' + (i / 55)::int
FROM (SELECT i, i * i * 48271 % 2147483647 AS r FROM generate_series(1::bigint, 100000) AS g (i)) AS draws;

-- Business grows from year to year, some products and customers are favorites, and sales move online.
CREATE TABLE sales (sale_id int NOT NULL, day date NOT NULL, store_id int NOT NULL, product_id int NOT NULL,
  customer_id int NOT NULL, channel text NOT NULL, quantity int NOT NULL, amount numeric(10,2) NOT NULL);
INSERT INTO sales
SELECT i, date '2023-01-01' + ((i - 1) * (18000000 - i) / 15000000 * 1096 / 3000001)::int,
  1 + least(r % 120, r % 173), product_id, 1 + least(r % 100000, r % 140009),
  CASE WHEN r % 101 < 25 + i / 150000 THEN 'online' ELSE 'store' END, quantity, quantity * price
FROM (
  SELECT i, r, 1 + least(r / 120 % 2400, r % 3001) AS product_id, 1 + least(r % 7, r % 11, r % 13) / 2 AS quantity
  FROM (SELECT i, i * i % 2147483647 * 1103515245 % 2147483647 AS r FROM generate_series(1::bigint, 3000000) AS g (i)) AS draws
) AS picks
JOIN products USING (product_id);
