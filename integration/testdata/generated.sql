create table line (id int primary key, total numeric(8,1) generated always as (price * qty) stored check (total < 1000), price numeric, qty int default 2, tag varchar(9), up text generated always as (upper(line.tag) || '!') stored);
insert into line (id, price, tag) values (1, 1.26, 'a'), (2, null, null) returning *;
insert into line values (3, default, 5, 5);
insert into line values (4, 1, 5, 5);
insert into line (id, price) values (4, 600);
update line set qty = qty + 1, total = default where id = 1 returning total;
update line set total = 1;
insert into line (id, price) values (3, 7) on conflict (id) do update set price = excluded.total returning *;
merge into line using (values (2), (5)) v (x) on id = x when matched then delete when not matched then insert (id, price) values (x, x);
copy line from stdin;
6	1.5	4	f
\.
copy line (id, price) from stdin where id > 7;
7	900
8	3
\.
copy line (total) to stdout;
copy line to stdout;
table line;
alter table line rename qty to count;
alter table line add half int generated always as (count / 2) stored;
update line set count = 8 where id = 1 returning *;
alter table line alter price type float8;
alter table line alter total set default 1;
alter table line drop count;
create table copied (like line including generated);
create table plain (like line);
insert into copied (id, price, count) values (1, 2, 3) returning *;
insert into plain (id, price, count) values (1, 2, 3) returning *;
alter table line drop count cascade;
table line;
select column_name::text, is_generated::text, column_default::text from information_schema.columns where table_name = 'line';
select attname, attgenerated, atthasdef from pg_attribute where attrelid = 'line'::regclass and attnum > 0 and not attisdropped;
create table bad (a float8 generated always as (random()) stored);
create table bad (a timestamptz, b date generated always as (a::date) stored);
create table bad (a int, b int generated always as (a) stored, c int generated always as (b) stored);
create table bad (a int generated always as (nosuch) stored);
create table bad (a int default 1 generated always as (2) stored);
create table bad (a date, b int generated always as (a) stored);
create table good (a timestamp, j jsonb, d date generated always as (a::date) stored, y int generated always as (extract(year from a)) stored, k int generated always as ((j ->> 'k')::int) stored);
insert into good values ('2024-05-06 07:08', '{"k": 3}') returning *;
