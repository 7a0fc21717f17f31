-- Run with psql on PostgreSQL 15, once every shard has run shard.sql. See docs/operations.md.
--   psql -f coordinator.sql -v shards=host1:5432,host2:5432,host3:5432 -v password=...
-- The order of the shards decides which rows each holds.

\set ON_ERROR_STOP on
BEGIN;

-- The coordinator merges what the shards have sorted, so it must order text as they do.
DO $$ BEGIN
    ASSERT (SELECT datlocprovider = 'c' AND ARRAY[lower(datcollate), lower(datctype)] <@ '{c.utf-8,c.utf8}'
            FROM pg_database WHERE datname = current_database()),
        'use a database made with: createdb -T template0 --locale-provider libc --locale C.UTF-8';
END $$;

CREATE EXTENSION IF NOT EXISTS postgres_fdw;

CREATE TEMPORARY TABLE shards ON COMMIT DROP AS
SELECT 'shard' || n AS name, substring(address FROM '(.*):') AS host, substring(address FROM '.*:(.*)') AS port,
       format('FOR VALUES WITH (MODULUS %s, REMAINDER %s)', count(*) OVER (), n - 1) AS bounds
FROM unnest(string_to_array(:'shards', ',')) WITH ORDINALITY AS list (address, n);

-- Both tables are split by the same key, so a join on it stays within each shard.
CREATE TABLE customers (customer_id int NOT NULL, name text NOT NULL, country text) PARTITION BY HASH (customer_id);
CREATE TABLE orders (customer_id int NOT NULL, order_id bigint NOT NULL, placed timestamptz NOT NULL, amount numeric(12, 2))
PARTITION BY HASH (customer_id);

SELECT format($$CREATE SERVER %I FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host %L, port %L, dbname 'postgres', connect_timeout '10',
           use_remote_estimate 'on', async_capable 'on', parallel_commit 'on', fetch_size '10000', batch_size '1000', fdw_tuple_cost '0.2')$$,
           name, host, port),
       format($$CREATE USER MAPPING FOR CURRENT_USER SERVER %I OPTIONS (user 'postgres', password %L)$$, name, :'password'),
       format('CREATE SCHEMA %I', name),
       format('IMPORT FOREIGN SCHEMA public FROM SERVER %1$I INTO %1$I', name),
       format('ALTER TABLE customers ATTACH PARTITION %I.customers %s', name, bounds),
       format('ALTER TABLE orders ATTACH PARTITION %I.orders %s', name, bounds)
FROM shards \gexec

SELECT format('CREATE VIEW daily_orders AS SELECT day, sum(orders)::bigint AS orders, sum(amount) AS amount FROM (%s) AS parts GROUP BY day',
              string_agg(format('TABLE %I.daily_orders', name), ' UNION ALL '))
FROM shards \gexec

-- These take effect in new sessions.
ALTER DATABASE :"DBNAME" SET enable_partitionwise_join = on;
ALTER DATABASE :"DBNAME" SET enable_partitionwise_aggregate = on;
COMMIT;
