-- String, bytea and uuid functions, at their edges.

CREATE TABLE s (id int, t text, c char(5), v varchar(10), n name, b bytea);

INSERT INTO s VALUES (1, 'héllo wörld', 'ab', 'x y ', 'pg_class', '\x00ff5c41'), (2, '', '', '', '', ''),
  (3, NULL, NULL, NULL, NULL, NULL), (4, '日本語のテキスト🙂', '日', 'ÀÉ', 'Ünï', '\xe697a5'), (5, 'a,b,,c,', 'a,b', ',', 'it''s', 'abc');

SELECT id, length(t), length(c), length(v), length(n), length(b), octet_length(t), octet_length(c), octet_length(b),
  bit_length(t), bit_length(c), bit_length(b), character_length(c)
FROM s ORDER BY id;

SELECT k, substr('héllo', k), substr('héllo', k, 3), substr('héllo', 2, abs(k / 2)), left('héllo', k), right('héllo', k),
  substring('\x010203'::bytea FROM k FOR 2)
FROM unnest(ARRAY[-2147483647, -6, -5, -2, -1, 0, 1, 2, 5, 6, 2147483647, NULL]) k ORDER BY k;

SELECT id, substring(t FOR 3), substring(c FROM 2), substring(t, 2, 2147483647), substr(t, 1, nullif(-1, -1)) FROM s ORDER BY id;

SELECT id, overlay(t PLACING 'XY' FROM 2), overlay(t PLACING 'é' FROM 3 FOR 0), overlay(t PLACING '' FROM 4 FOR -2),
  overlay(b PLACING '\x01' FROM 2 FOR 2)
FROM s ORDER BY id;

-- error 22011
SELECT overlay('abc' PLACING 'x' FROM 0);

SELECT id, position('ö' IN t), strpos(t, '🙂'), position('\xff'::bytea IN b), strpos(c, ' '), t ^@ 'hé', starts_with(n, 'pg_') FROM s ORDER BY id;

SELECT id, btrim(t, 'hdé🙂,'), ltrim(t, ''), trim(LEADING FROM v), trim(TRAILING ', ' FROM v), btrim(b, '\x00e641'), ltrim(b, 'a'), rtrim(b, '\xa5')
FROM s ORDER BY id;

SELECT k, lpad('héllo', k), lpad('héllo', k, 'éx'), rpad('héllo', k, '日本語'), rpad('é', k, ''), repeat('é', k)
FROM unnest(ARRAY[-1, 0, 2, 5, 6, 10, NULL]) k ORDER BY k;

-- error 54000
SELECT length(repeat('abc', 1000000000));

-- error 54000
SELECT length(lpad('a', 2000000000));

SELECT id, replace(t, '', 'x'), replace(t, 'l', ''), replace(t, ',', ',,'), translate(t, 'lléa日', '12'), translate(t, '', 'x'), reverse(t), reverse(c)
FROM s ORDER BY id;

SELECT upper('straße ǆ ÿ ı'), lower('İ ǅ ΣΑΣ'), initcap('élan vITAL o''neil 2nd x_y a1b'), upper('ab'::char(4)) || '|';

SELECT ascii(''), ascii('é'), ascii('🙂'), chr(65), chr(128578), to_hex(255), to_hex(-1), to_hex(-1::bigint), to_hex(0);

-- error 54000
SELECT chr(0);

-- error 54000
SELECT chr(55296);

-- error 22023
SELECT chr(-1);

SELECT unistr('d\0061t\+000061 \u00e9\U0001F642 \\ \D83D\DE42'), length(normalize('é', NFD)), normalize(U&'e\0301') = 'é',
  normalize('ﬁ', NFKC), U&'e\0301' IS NORMALIZED, 'é' IS NOT NFD NORMALIZED;

-- error 42601
SELECT unistr('\12');

SELECT id, t || c, c || c, v || n, c || 1, 1.50 || t, true || v, t || date '2024-01-02', b || b, b || 'x' FROM s ORDER BY id;

SELECT id, concat(t, c, true, 1.0::float8, b, ARRAY[1, 2], ROW(1, 'a b')), concat(NULL), concat_ws(v, t, NULL, c), concat_ws(',', NULL) FROM s ORDER BY id;

SELECT k, split_part('a,b,,c', ',', k), split_part('abc', '', k), split_part('', ',', k), split_part('aXXXbXX', 'XX', k)
FROM unnest(ARRAY[-5, -4, -2, -1, 1, 2, 3, 4, 5]) k ORDER BY k;

-- error 22023
SELECT split_part('a', ',', 0);

SELECT id, string_to_array(t, ','), string_to_array(t, NULL), string_to_array(t, ''), string_to_array(t, ',', ''), string_to_array(t, NULL, 'l')
FROM s ORDER BY id;

SELECT id, part, pos FROM s, string_to_table(t, ',', 'b') WITH ORDINALITY p (part, pos) ORDER BY id, pos;

SELECT string_to_table('ab', NULL);

SELECT x, quote_ident(x), quote_literal(x), quote_nullable(x)
FROM unnest(ARRAY['a', 'A', 'a b', '1a', '_1', 'a$', 'select', 'name', 'user', 'int', 'é', '', 'a"b', 'it''s', 'a\b', NULL]) x ORDER BY x;

SELECT quote_literal(1.5), quote_literal(true), quote_nullable(NULL::int), quote_nullable(ARRAY['a b']), quote_literal('a'::char(3));

SELECT parse_ident('Abc."De""f" . g$1'), parse_ident('f(int)', false), parse_ident(' É ');

-- error 22023
SELECT parse_ident('a.');

-- error 22023
SELECT parse_ident('f(int)');

SELECT format('%%|%s|%s|%L|%L|%I', 1, NULL, NULL, 'it''s', 'a b'), format('%2$s %1$s %s', 'a', 'b'), format('|%5s|%-5s|%2s|', 'é', 'é', 'long'),
  format('|%*s|%*s|%-*s|', 3, 'a', -3, 'b', NULL, 'c'), format('|%1$*2$s|', 'a', '4'), format('plain'), format(NULL, 1), format('%s %L', true, ARRAY[1]);

-- error 22023
SELECT format('%s %s', 1);

-- error 22023
SELECT format('%d', 1);

-- error 22023
SELECT format('100%');

-- error 22004
SELECT format('%I', NULL);

SELECT id, md5(t), md5(b), sha224(b), sha256(b), length(sha384(b)), length(sha512(b)), bit_count(b) FROM s ORDER BY id;

SELECT id, encode(b, 'hex'), encode(b, 'base64'), encode(b, 'escape'), decode(encode(b, 'escape'), 'escape'), decode(encode(b, 'base64'), 'BASE64')
FROM s ORDER BY id;

SELECT encode(repeat('x', 57)::bytea, 'base64'), encode(repeat('x', 120)::bytea, 'base64'), decode(E'YW Jj\nZA==', 'base64'), decode('0A ff', 'hex');

-- error 22023
SELECT decode('abc', 'hex');

-- error 22023
SELECT decode('YQ', 'base64');

-- error 22023
SELECT encode('a', 'rot13');

SELECT get_byte('\x01ff', 1), get_bit('\x0102'::bytea, 0), get_bit('\x0102'::bytea, 9), set_byte('\x0102', 1, 511), set_bit('\x0102'::bytea, 15, 1), set_bit('\x0102'::bytea, 0, 0);

-- error 2202E
SELECT get_byte('\x01', 1);

SELECT convert_to('é€', 'UTF8'), convert_to('é€', 'WIN1252'), convert_from('\xe9', 'LATIN1'), convert('\xc3a9', 'utf-8', 'latin1');

-- error 22021
SELECT convert_from('\xe9', 'UTF8');

-- error 22P05
SELECT convert_to('€', 'LATIN1');

SELECT count(DISTINCT u), bool_and(u::text ~ '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab]')
FROM (SELECT gen_random_uuid() FROM generate_series(1, 3000)) g (u);

SELECT string_agg(t, '|' ORDER BY id), string_agg(t, v ORDER BY id DESC), string_agg(c, NULL ORDER BY id), string_agg(b, '\x00' ORDER BY id),
  string_agg(t, ',') FILTER (WHERE id = 2), string_agg(t, ',') FILTER (WHERE id = 3), string_agg(DISTINCT left(c, 1), ',' ORDER BY left(c, 1))
FROM s;

SELECT id, string_agg(v, '-') OVER (ORDER BY id), string_agg(v, '-') OVER (ORDER BY id ROWS 1 PRECEDING) FROM s ORDER BY id;

SELECT i % 3, md5(string_agg(i::text, ',' ORDER BY i)) FROM generate_series(1, 70000) i GROUP BY 1 ORDER BY 1;

SELECT v, v IN ('', 'a', 'é', 'abcdefg'), v NOT IN ('ab', 'abcdef'), v IN ('a', NULL), v IN ('a', 'abcdefgh')
FROM (SELECT left(w, n) AS v FROM (VALUES ('abcdefghi'), ('éa'), (NULL)) AS words (w), generate_series(0, 9) AS n) AS prefixes
ORDER BY v;

SELECT count(*), count(*) FILTER (WHERE left(md5(i::text), i % 4) IN ('', '0', '00', 'a1f', 'ff')) FROM generate_series(1, 5000) AS i;
