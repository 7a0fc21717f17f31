-- Run on every simdsrv shard. See docs/operations.md.

CREATE TABLE customers (customer_id int NOT NULL, name text NOT NULL, country text);
CREATE TABLE orders (customer_id int NOT NULL, order_id bigint NOT NULL, placed timestamptz NOT NULL, amount numeric(12, 2));

-- PostgreSQL sends a shard only those groupings that include the partition key. A view does the shard's part of any other.
CREATE VIEW daily_orders AS
SELECT (placed AT TIME ZONE 'UTC')::date AS day, count(*) AS orders, sum(amount) AS amount FROM orders GROUP BY 1;
