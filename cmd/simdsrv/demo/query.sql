SELECT d.year, p.category, count(*) AS sales, sum(s.amount) AS revenue
FROM sales s JOIN products p USING (product_id) JOIN calendar d USING (day)
WHERE s.channel = 'online'
GROUP BY d.year, p.category
ORDER BY d.year, revenue DESC;
