-- The month at a glance
SELECT count(*) AS events, sum(bytes) AS bytes, avg(latency_ms) AS latency, sum(revenue) AS revenue, max(event_time) AS latest
FROM events WHERE NOT is_bot;

-- Distinct users
SELECT count(DISTINCT user_id) AS users FROM events;

-- Daily users and sessions
SELECT event_time::date AS day, count(DISTINCT user_id) AS users, count(DISTINCT session_id) AS sessions, count(*) AS events
FROM events GROUP BY 1 ORDER BY day;

-- Users by country
SELECT country, count(DISTINCT user_id) AS users FROM events GROUP BY country ORDER BY users DESC, country LIMIT 20;

-- Top URLs
SELECT url, count(*) AS views FROM events GROUP BY url ORDER BY views DESC, url LIMIT 20;

-- Top pages of a week, with their readers
SELECT url, title, count(*) AS views, count(DISTINCT user_id) AS users
FROM events WHERE event_type = 'view' AND event_time >= '2025-03-10' AND event_time < '2025-03-17'
GROUP BY url, title ORDER BY views DESC, url LIMIT 20;

-- Top searches
SELECT search_phrase, count(*) AS searches FROM events WHERE search_phrase IS NOT NULL
GROUP BY search_phrase ORDER BY searches DESC, search_phrase LIMIT 20;

-- Busiest addresses
SELECT ip, count(*) AS requests, sum(bytes) AS bytes FROM events GROUP BY ip ORDER BY requests DESC, ip LIMIT 20;

-- A substring of the URL
SELECT count(*) AS tagged FROM events WHERE url LIKE '%utm_source=social%';

-- A word in any case
SELECT device, count(*) AS views FROM events WHERE title ILIKE '%WALNUT%' AND url NOT LIKE '%/account/%' GROUP BY device ORDER BY device;

-- A regular expression as a filter
SELECT count(*) AS views FROM events WHERE regexp_replace(url, '^https://[a-z]+\.example\.com/product/[a-z]+-oak-[0-9]+$', '') = '';

-- Referring hosts
SELECT regexp_replace(referrer, '^https?://(?:www\.)?([^/]+)/.*$', '\1') AS host, count(*) AS events, avg(length(referrer)) AS size
FROM events WHERE referrer IS NOT NULL GROUP BY 1 ORDER BY events DESC, host LIMIT 20;

-- Sections of the site
SELECT split_part(url, '/', 4) AS section, count(*) AS events, avg(scroll_depth) AS depth FROM events GROUP BY 1 ORDER BY section;

-- Hourly traffic and errors
SELECT date_trunc('hour', event_time) AS hour, count(*) AS events, count(*) FILTER (WHERE status >= 500) AS errors, avg(latency_ms) AS latency
FROM events GROUP BY 1 ORDER BY hour;

-- A day by the minute and device
SELECT date_trunc('minute', event_time) AS minute, device, count(*) AS events
FROM events WHERE event_time >= '2025-03-14' AND event_time < '2025-03-15' GROUP BY 1, 2 ORDER BY minute, device;

-- A heat map of the week
SELECT extract(dow FROM event_time) AS weekday, extract(hour FROM event_time) AS hour, count(*) AS events, sum(revenue) AS revenue
FROM events GROUP BY 1, 2 ORDER BY weekday, hour;

-- Latency percentiles
SELECT event_type, percentile_cont(0.5) WITHIN GROUP (ORDER BY latency_ms) AS median,
  percentile_cont(0.95) WITHIN GROUP (ORDER BY latency_ms) AS p95, percentile_cont(0.99) WITHIN GROUP (ORDER BY latency_ms) AS p99
FROM events GROUP BY event_type ORDER BY event_type;

-- Daily revenue with a running total and a weekly average
SELECT day, revenue, sum(revenue) OVER (ORDER BY day) AS total, avg(revenue) OVER (ORDER BY day ROWS 6 PRECEDING) AS weekly
FROM (SELECT event_time::date AS day, sum(revenue) AS revenue FROM events GROUP BY 1) AS days ORDER BY day;

-- The three slowest requests of each country
SELECT country, event_id, latency_ms, url
FROM (SELECT *, row_number() OVER (PARTITION BY country ORDER BY latency_ms DESC, event_id) AS place FROM events) AS ranked
WHERE place <= 3 ORDER BY country, event_id;

-- What follows what within a session
SELECT previous, event_type, count(*) AS steps
FROM (SELECT event_type, lag(event_type) OVER (PARTITION BY session_id ORDER BY event_time, event_id) AS previous FROM events) AS steps
GROUP BY previous, event_type ORDER BY previous, event_type;

-- A funnel
WITH sessions AS (
  SELECT session_id, min(event_time) FILTER (WHERE event_type = 'view') AS viewed,
    min(event_time) FILTER (WHERE event_type = 'cart') AS added, min(event_time) FILTER (WHERE event_type = 'purchase') AS bought
  FROM events GROUP BY session_id
)
SELECT count(viewed) AS viewed, count(*) FILTER (WHERE added > viewed) AS added,
  count(*) FILTER (WHERE bought > added AND added > viewed) AS bought
FROM sessions;

-- Retention by the day of the first visit
WITH firsts AS (SELECT user_id, min(event_time)::date AS cohort FROM events GROUP BY user_id)
SELECT cohort, (event_time::date - cohort) / 7 AS week, count(DISTINCT user_id) AS users
FROM events JOIN firsts USING (user_id) GROUP BY 1, 2 ORDER BY cohort, week;

-- Revenue by channel
SELECT channel, device, count(*) AS events, sum(revenue) AS revenue
FROM events JOIN campaigns USING (campaign_id) GROUP BY channel, device ORDER BY channel, device;

-- The slowest requests, whole
SELECT * FROM events ORDER BY latency_ms DESC, event_id LIMIT 50;

-- The latest errors, whole
SELECT * FROM events WHERE status >= 500 AND user_agent NOT LIKE '%Bot%' ORDER BY event_time DESC, event_id LIMIT 50;

-- The best customers
SELECT user_id, count(*) AS events, sum(revenue) AS revenue, max(event_time) AS seen
FROM events GROUP BY user_id HAVING sum(revenue) IS NOT NULL ORDER BY revenue DESC, user_id LIMIT 20;
