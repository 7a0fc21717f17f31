-- A dictionary of more than 65,536 strings, and rows that come later and are not in it.
create table visits as
select i, case when i % 11 > 0 then 'Page/' || i * 7919 % 70001 % 7 || '/' || i * 7919 % 70001 end as url, i % 3 as kind
from generate_series(1, 160000) i;
select count(*), count(url), count(distinct url), min(url), max(url) from visits;
select url, count(*), sum(i), max(i) from visits group by url order by 2 desc, 1 limit 5;
select split_part(url, '/', 2), count(*), sum(length(url)) from visits group by 1 order by 1;
select count(*) filter (where url = 'Page/3/17'), count(*) filter (where url ilike '%E/1/%5') from visits;
select i from visits where url = 'Page/3/17' order by i;
select count(*) from visits where url > 'Page/6/69' and url <= 'Page/6/7';
select count(*) from visits where url < 'A' or url = 'Page/3/170000';
select count(*) from visits where regexp_replace(url, '^Page/([0-9])/.*(.)$', '\1\2') = '42';
insert into visits values (0, 'Page/3/17', 0), (-1, 'New', 1);
select kind, count(distinct url), count(distinct lower(url)), count(*) from visits where i < 20000 group by kind order by kind;
select i, url from visits where url in ('Page/3/17', 'New') order by url, i;
-- An entry that no row asks for does not fail the query.
select sum(split_part(url, '/', 3)::int) from visits where i >= 0;

-- Percentiles that are found without a sort.
create table samples as
select i % 3 as g, case when i % 50 > 0 then (i * 7919 % 1013) ^ 5 - 1e9 end::float8 as x, i * 7919 % 10007 * 1000000000000::bigint as n
from generate_series(1::bigint, 20000) i;
insert into samples values (0, 'NaN', -9223372036854775808), (0, '-Infinity', 9223372036854775807), (3, '-0', 1), (4, null, null);
select g, percentile_cont(0.5) within group (order by x), percentile_cont(0.333) within group (order by x desc),
  percentile_disc(array[0, 0.01, null, 0.5, 0.5, 1]) within group (order by x),
  percentile_disc(array[1, 0.77, 0]) within group (order by n desc),
  percentile_disc(0.9) within group (order by g) filter (where x > 0)
from samples group by g order by g;
select percentile_cont(array[0.1, 0.9]) within group (order by n % 7), count(distinct n) from samples;
select percentile_cont(1.5) within group (order by x) from samples;
