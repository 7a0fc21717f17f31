-- LIKE, SIMILAR TO and regular expressions.

CREATE TABLE subject (id int, t text);

INSERT INTO subject (id, t)
SELECT id, x FROM unnest(ARRAY['', 'a', 'ab', 'abc', 'aab', 'abab', 'ABC', 'é', 'aéb', 'ÉA', 'a%b', 'a_b', 'a\b',
  E'a\nb', 'foo bar, baz', 'XY1234Z', 'a.b]c-d', '  x  y ', '日本 語', 'abcd', NULL]) WITH ORDINALITY u (x, id);

-- Every pattern against every subject.
SELECT p, array_agg(id ORDER BY id) FILTER (WHERE t LIKE p), array_agg(id ORDER BY id) FILTER (WHERE t ILIKE p),
  count(*) FILTER (WHERE t NOT LIKE p), count(*) FILTER (WHERE t NOT ILIKE p), count(*) FILTER (WHERE convert_to(t, 'UTF8') LIKE convert_to(p, 'UTF8'))
FROM subject, unnest(ARRAY['', '%', '%%', '_', '__', '%_', '_%_', '%_%_%_%', 'a%', '%b', 'a%b', 'a_b', '%a_b%', '%ab%ab%', '%a%b%c%', '%_b_%', 'a\%b', 'a\_b',
  'a\\b', '\a%', '%é%', 'é_', '%_ _', 'ab%ab', '%a_', '%b_%_', '%o%_a_']) p
GROUP BY p ORDER BY p;

SELECT 'a%' LIKE 'a#%' ESCAPE '#', 'a\' LIKE 'a\' ESCAPE '', 'a#' LIKE 'a##' ESCAPE '#', 'a\_' LIKE 'a\é_' ESCAPE 'é', 'a%' LIKE 'a%%' ESCAPE '%',
  'a' LIKE 'a' ESCAPE NULL, 'a' LIKE 'a\', 'b' LIKE 'a\', 'ab'::char(3) LIKE 'ab_', 'ab'::name LIKE 'a%', 'ab'::varchar ILIKE 'A_';

-- error 22025
SELECT 'ab' LIKE 'a\';

-- error 22025
SELECT 'a' LIKE 'a' ESCAPE 'xy';

SELECT id FROM subject WHERE t LIKE ANY (ARRAY['%c', 'é%']) AND t NOT LIKE ALL (ARRAY['A%']) ORDER BY id;

CREATE TABLE notes AS SELECT i, md5(i::text) || ' ' || md5((i * 7)::text) AS note FROM generate_series(1, 70000) i;

SELECT count(*), sum(i) FROM notes WHERE note LIKE '%abc%de%';

SELECT count(*), sum(i) FROM notes WHERE note NOT LIKE '%a_c%123%';

SELECT count(*), sum(i) FROM notes WHERE note ~ 'abc[0-4]+ ';

SELECT count(*), sum(i) FROM notes WHERE i % 16 = 0 AND note !~ '00f(?=e)';

SELECT p, array_agg(id ORDER BY id) FILTER (WHERE t SIMILAR TO p)
FROM subject, unnest(ARRAY['', '%', 'a_', '(ab)+', 'a{2}b', 'a|ab', '[a-c]*', 'a.b%', 'a\%b', 'a[%_]b', '%[]]%', '[^]a]%', '%[[:digit:]]{2}_', 'a?b?', '%\d%', '^a$']) p
GROUP BY p ORDER BY p;

SELECT substring('foobar' SIMILAR '%#"o_b#"%' ESCAPE '#'), substring('foobar' FROM '#"o_b#"%' FOR '#'), substring('aaab' FROM 'a*#"a*b#"' FOR '#'),
  substring('foobar' FROM 'f%' FOR '#'), 'a%' SIMILAR TO 'a#%' ESCAPE '#', 'a\' SIMILAR TO 'a\' ESCAPE '', 'a' NOT SIMILAR TO 'b';

SELECT p, array_agg(id ORDER BY id) FILTER (WHERE t ~ p), count(*) FILTER (WHERE t ~* p), count(*) FILTER (WHERE t !~* p),
  string_agg(regexp_replace(t, p, '<\&:\1>', 'g'), '/' ORDER BY id), sum(regexp_count(t, p)),
  string_agg(regexp_match(t, p)::text, '' ORDER BY id), string_agg(regexp_split_to_array(t, p)::text, '' ORDER BY id)
FROM subject, unnest(ARRAY['', '^', '$', '^a', 'b$', 'a.b', 'b*', 'a|ab|abc', '(a|ab)(c|bcd)?', '(a)|(b)', '(ab)+', 'a{2}', 'a{1,}b', 'a{,2}', 'a{x',
  '\d+', '\D\d', '\w+', '\W', '\s+', '\s*', '\S+\s', '[\w]b', '[^\W]$', '[\D\s]1', '[]a]', '[^]a]', '[a-]', '[.-]', '[\]]', '[[:alpha:]]+', '[[:upper:]]', '[[:punct:]]', '[^a]b',
  '\yb', 'a\y', '\Yb', '\m\w', '\w\M', '[[:<:]]b', '\Aa', 'b\Z', '\\', '\B', '\x61\u0062', '\141', '\n', '\.', 'a(?=b)', 'a(?!b)', '(?<=a)b', '(?<!a)b', '(?<=^a+)b', '\d(?=(\d{2})+Z)',
  'Y*([0-9]{1,3})', 'Y*?([0-9]{1,3})', 'a.*?b', '(.*?)b(.*)', '(.*)b(.*?)', '.+?', '(?i)aB', '(?n)^b', '(?n)a.b', '(?x) a  b # comment', '***=a.b', 'a(?#note)b', '(?:a)(b)', '()', 'a||b', '(a*)+',
  '(a|ab)(b?)', '(?:(a)|b)*', '(.)\1', '(ab)\1*', '(a)?\1?b']) p
GROUP BY p ORDER BY p;

SELECT regexp_replace('aXbx', 'x', '-', 'gi'), regexp_replace(E'a\nb', '^', '>', 'gn'), regexp_replace(E'a\nb', '.$', '!', 'gw'), regexp_replace('a.b', '.', '-', 'q'),
  regexp_replace('ab', '(a)(x)?', '\2\1\\\3\q\0'), regexp_replace('ab', 'a', 'x\'), regexp_replace('banana', 'a', 'o', 3), regexp_replace('banana', 'a', 'o', 1, 2),
  regexp_replace('banana', 'A', 'o', 3, 0, 'i'), regexp_replace('banana', 'a', 'o', 1, 1, 'g'), regexp_replace('éé', '^é', 'x', 2), regexp_replace('ab', '$', 'x', 3),
  regexp_replace('ab', '$', 'x', 4), regexp_replace('1234567', '(\d)(?=(\d{3})+$)', '\1,', 'g'), regexp_replace(NULL, 'a', 'b');

SELECT regexp_count('aéaéa', 'a', 2), regexp_count('AA', 'a', 1, 'i'), regexp_like('ab', 'B', 'i'), regexp_instr('éaéa', 'a'), regexp_instr('éaéa', 'a', 1, 2, 1),
  regexp_instr('abc', '(a)(x)?(b)', 1, 1, 0, '', 3), regexp_instr('abc', '(a)(x)?', 1, 1, 0, '', 2), regexp_instr('abc', 'z'), regexp_substr('a1b22', '\d+', 1, 2),
  regexp_substr('a1b22', '([a-z])(\d+)', 3, 1, '', 2), regexp_substr('a', 'a', 1, 1, '', 1), regexp_substr('a', 'a', 1, 1, '', 2), regexp_substr('a', 'a', 9);

SELECT substring('foobar' FROM 'o.b'), substring('foobar' FROM 'o(.)b(a)'), substring('foobar' FROM 'f(x)?'), substring('foobar' FROM 'z'), 'ab'::char(3) ~ 'b$';

SELECT id, m, pos FROM subject, regexp_matches(t, '(a)(b)?', 'g') WITH ORDINALITY x (m, pos) ORDER BY id, pos;

SELECT id, regexp_matches(t, '[ab]') FROM subject ORDER BY id;

SELECT id, w, pos FROM subject, regexp_split_to_table(t, '[ ,]+') WITH ORDINALITY x (w, pos) WHERE id > 14 ORDER BY id, pos;

-- A long text, and a pattern that makes a backtracking matcher give up.
SELECT repeat('a', 50000) ~ '(a+)+(a|aa)*(a*)*b', regexp_count(repeat('ab ', 3000), '\mab\M'), length(regexp_replace(repeat('ab', 10000), 'a(b)', '\1', 'g'));

-- error 2201B
SELECT 'a' ~ '(';

-- error 2201B
SELECT 'a' ~ 'a)';

-- error 2201B
SELECT 'a' ~ '[a';

-- error 2201B
SELECT 'a' ~ '*a';

-- error 2201B
SELECT 'a' ~ 'a**';

-- error 2201B
SELECT 'a' ~ 'a{2,1}';

-- error 2201B
SELECT 'a' ~ 'a{256}';

-- error 2201B
SELECT 'a' ~ '[z-a]';

-- error 2201B
SELECT 'a' ~ '[[:word2:]]';

-- error 2201B
SELECT 'a' ~ '\p{L}';

-- error 2201B
SELECT 'a' ~ '(?P<n>a)';

-- error 2201B
SELECT 'a' ~ '\1';

-- error 22023
SELECT regexp_match('a', 'a', 'g');

-- error 22023
SELECT regexp_replace('a', 'a', 'b', 'z');

-- error 22023
SELECT regexp_count('a', 'a', 0);
