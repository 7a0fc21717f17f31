-- A month of a web shop's event log: 5 million rows at scale factor 1, nearly in the order of time.
-- Every choice is a hash of the row, the session or the user, so the data is the same on each run.
CREATE MACRO uniform(x, salt) AS (hash(x::varchar || salt) >> 11) / 9007199254740992.0::double;
-- A number from 1 to n, where k comes about 1/k as often as 1.
CREATE MACRO zipf(x, salt, n) AS floor(pow(n + 1, uniform(x, salt)))::bigint;
CREATE MACRO pick(x, salt, list) AS list[zipf(x, salt, len(list))];
CREATE MACRO scatter(x, salt) AS (hash(x::varchar || salt) >> 1)::bigint;
CREATE MACRO word(x, salt) AS pick(x, salt, ['blue', 'steel', 'garden', 'lamp', 'chair', 'winter', 'cable', 'kettle', 'oak',
  'travel', 'phone', 'cotton', 'drill', 'mirror', 'tent', 'walnut', 'boots', 'camera', 'pillow', 'bicycle', 'café', 'jacket']);

CREATE TABLE events AS
WITH visits AS (
  SELECT i, i // 8 + floor(200 * uniform(i, 'overlap'))::bigint AS visit, (5000000 * $scale)::bigint AS total
  FROM range((5000000 * $scale)::bigint) AS numbers (i)
), choices AS (
  SELECT *,
    CASE WHEN uniform(visit, 'regular') < 0.3 THEN zipf(visit, 'user', total // 10)
      ELSE floor(total // 5 * uniform(visit, 'user'))::bigint END AS person,
    zipf(i, 'page', total // 2) AS page,
    pick(i, 'kind', ['view', 'view', 'scroll', 'click', 'search', 'cart', 'checkout', 'purchase', 'error', 'login']) AS kind
  FROM visits
)
SELECT
  i AS event_id,
  timestamp '2025-03-01' + to_milliseconds((i * 2592000000.0 / total + 5000 * uniform(i, 'late'))::bigint) AS event_time,
  scatter(person, 'user') AS user_id,
  scatter(visit, 'session') AS session_id,
  kind AS event_type,
  'https://' || pick(page, 'host', ['www', 'shop', 'm', 'blog', 'help']) || '.example.com/'
    || pick(page, 'section', ['product', 'category', 'article', 'search', 'account', 'offers']) || '/'
    || word(page, 'a') || '-' || word(page, 'b') || '-' || page
    || CASE WHEN uniform(page, 'tagged') < 0.2 THEN '?utm_source=' || pick(page, 'source', ['mail', 'social', 'ads']) ELSE '' END AS url,
  word(page, 'a') || ' ' || word(page, 'b') || ' ' || word(page, 'c') || ' | Example Shop ' || page % 1000 AS title,
  CASE WHEN uniform(visit, 'direct') > 0.4 THEN 'https://' || pick(visit, 'www', ['www.', '']) || 'site' || zipf(visit, 'site', 20000)
    || '.example.org/' || word(visit, 'path') || '/' || zipf(visit, 'post', 500) END AS referrer,
  CASE WHEN kind = 'search' THEN word(i, 'x') || ' ' || word(i, 'y') || ' ' || zipf(i, 'size', 3000) END AS search_phrase,
  chr(65 + (zipf(person, 'country', 180) * 7 % 26)::integer) || chr(65 + (zipf(person, 'country', 180) // 26)::integer) AS country,
  'City ' || zipf(person, 'city', 30000) AS city,
  pick(person, 'device', ['phone', 'desktop', 'tablet', 'tv']) AS device,
  pick(person, 'browser', ['Chrome', 'Safari', 'Firefox', 'Edge', 'Opera', 'Other']) AS browser,
  'Mozilla/5.0 (' || pick(person, 'system', ['Linux; Android 14', 'iPhone', 'Windows NT 10.0', 'Macintosh', 'X11; Linux']) || ') '
    || pick(person, 'browser', ['Chrome', 'Safari', 'Firefox', 'Edge', 'Opera', 'Other']) || '/' || 130 - zipf(person, 'major', 40)
    || '.' || zipf(person, 'minor', 60) || CASE WHEN uniform(person, 'bot') < 0.03 THEN ' ExampleBot' ELSE '' END AS user_agent,
  '10.' || hash(person) % 256 || '.' || hash(person) // 256 % 256 || '.' || hash(visit) % 256 AS ip,
  uniform(person, 'bot') < 0.03 AS is_bot,
  (CASE WHEN uniform(i, 'ok') < 0.93 THEN 200 ELSE pick(i, 'status', [304, 404, 301, 500, 403, 503]) END)::smallint AS status,
  (20 / pow(1 - uniform(i, 'latency'), 0.6) + 60 * uniform(i, 'network'))::integer AS latency_ms,
  (300 * pow(4000, uniform(i, 'bytes')))::bigint AS bytes,
  CASE WHEN kind = 'purchase' THEN (5 * pow(200, uniform(i, 'revenue')))::decimal(10, 2) END AS revenue,
  uniform(i, 'scroll') AS scroll_depth,
  CASE WHEN uniform(visit, 'paid') < 0.25 THEN zipf(visit, 'campaign', 2000)::integer END AS campaign_id,
  pick(person, 'screen', [390, 1920, 412, 1366, 1536, 820, 2560])::smallint AS screen_width
FROM choices
ORDER BY i;

CREATE TABLE campaigns AS
SELECT i::integer AS campaign_id, word(i, 'name') || ' ' || i AS name,
  pick(i, 'channel', ['search', 'social', 'mail', 'display', 'partner']) AS channel,
  (100 * pow(500, uniform(i, 'budget')))::decimal(10, 2) AS budget
FROM range(1, 2001) AS numbers (i);
