create table stock (id int primary key, qty int not null check (qty >= 0), note text);
create table log (id int, qty int, at_step serial);
insert into stock select i, i * 10, 'n' || i from generate_series(1, 6) i;
-- Moving rows.
with moved as (delete from stock where id > 4 returning id, qty) insert into log (id, qty) select * from moved order by id;
table log;
-- Every part sees the snapshot, and only RETURNING shows a change.
with u as (update stock set qty = qty + 1 returning *) select s.id, s.qty, u.qty from stock s join u using (id);
with i as (insert into stock values (7, 70)) select count(*) from stock;
-- A change runs to its end, read or not.
with d as (delete from log returning id) select 1 from d limit 0;
select count(*) from log;
-- Several changes of one table.
with u as (update stock set qty = 0 where id = 8 returning id) insert into stock select 8, 80 where not exists (table u);
with u as (update stock set qty = 0 where id = 8 returning id) insert into stock select 8, 80 where not exists (table u);
with d as (delete from stock where id = 1 returning *) insert into stock select id, qty * 2, 'again' from d returning *;
with a as (delete from stock where id = 2), b as (update stock set note = 'b' where id = 3) update stock set note = 'c' where id = 4;
table stock;
-- A query that several parts read runs once.
create sequence tickets;
with n as (select nextval('tickets')::int id, row(1, 'a') r), i as (insert into log (id) select id from n returning id) select n.id, i.id, (n.r).f1 from n, i;
with recursive r(n) as (select 1 union all select n + 1 from r where n < 3), i(x) as (insert into log (id) select n from r returning id) select sum(x) from i;
with never as (select 1 / 0), i as (insert into log (id) values (9) returning id) table i;
prepare take(int) as with u as (update stock set qty = qty - $1 where id = 3 returning qty) select * from u;
execute take(1);
execute take(2);
copy (with d as (delete from log where id = 9 returning id) table d) to stdout;
-- A failure undoes all parts.
with d as (delete from log returning id) update stock set qty = -1;
with i as (insert into stock values (20, 1)) insert into stock values (20, 2);
select (select count(*) from log), (select count(*) from stock);
with d as (delete from log) select * from d;
select * from (with d as (delete from log returning id) table d) s;
create view v as with d as (delete from log returning id) table d;
begin read only; with d as (delete from log returning id) table d;
rollback;
-- Locking clauses.
select id from stock where id > 3 order by id limit 1 for update;
select s.id from stock s left join log l using (id) for share of s nowait;
update stock set qty = 5 where id in (select id from stock order by id limit 1 for no key update) returning *;
select s.id from stock s left join log l using (id) for update;
select count(*) from stock for update;
select distinct id from stock for key share;
select id from stock union select 1 for update;
select from stock s for update of stock;
begin read only; select from stock for update;
rollback;
-- MERGE.
create table feed (id int, qty int);
insert into feed values (1, 3), (3, 0), (4, null), (30, 7), (31, 0), (null, 1);
merge into stock s using feed f on s.id = f.id when matched and f.qty = 0 then delete when matched and f.qty is null then do nothing when matched then update set qty = s.qty + 30 / f.qty, note = default when not matched and id is not null and qty > 0 then insert values (id, 70 / qty, (select max(note) from stock));
table stock;
with f as (select 40 id) merge into log using f on false when not matched then insert default values;
merge into stock using (values (1), (1)) v (x) on id = x when matched then update set qty = 1;
merge into stock using (values (1), (1)) v (x) on id = x when matched then do nothing;
merge into stock using (values (50), (50)) v (x) on id = x when not matched then insert (id, qty) values (x, 1);
merge into stock using feed on stock.id = feed.id when matched then update set qty = -1;
merge into stock using feed on stock.id = feed.id when not matched then insert values (stock.id, 1);
merge into stock using feed on stock.id = feed.id when matched then delete when matched and feed.qty > 0 then delete;
merge into stock using feed on stock.id = feed.id when matched then delete;
table stock;
-- ctid tells equal rows apart.
create table twice as select i % 3 a from generate_series(1, 9) i;
select count(distinct ctid), pg_typeof(min(ctid)) from twice where a = 1;
delete from twice x using twice y where x.ctid > y.ctid and x.a = y.a and x.a = 0;
delete from twice where a = 1 and ctid not in (select min(ctid) from twice group by a);
delete from twice where ctid in (select ctid from (select ctid, row_number() over (partition by a) n from twice) s where n > 1);
select a, t.tableoid is null, t.ctid is null from feed left join twice t on a = id;
table twice;
-- Samples.
create table many as select i from generate_series(1, 5000) i;
select count(*), (select count(*) from many tablesample system (0)) from many m tablesample bernoulli (100);
select count(*) between 300 and 700 from many tablesample bernoulli (10);
select count(*) between 2200 and 2800 from many tablesample bernoulli (50) repeatable (7);
select * from many tablesample bernoulli (50) repeatable (7) except select * from many tablesample bernoulli (50) repeatable (7);
select from many tablesample system (101);
select from many tablesample system (1) repeatable (null);
select from many tablesample system_rows (1);
