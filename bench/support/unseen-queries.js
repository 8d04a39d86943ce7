// Queries that were written after tuning had ended, to show how far the everyday ones speak for others. Whoever tunes
// for one of these should move it to everyday-queries.js, and write a new one here.

export const UNSEEN_QUERIES = {
  "late deliveries by region": {
    sql: `
      SELECT region, mode, count(*) AS n, count_if(received > shipped + 21) AS late, max(datediff(received, shipped)) AS worst
      FROM lines JOIN suppliers USING (supplier_key) JOIN nations ON supplier_nation = nation_key
      WHERE state = 'F' GROUP BY region, mode`,
  },
  "large orders, by HAVING and IN": {
    sql: `
      SELECT customer, order_key, total FROM orders JOIN customers USING (customer_key)
      WHERE order_key IN (SELECT order_key FROM lines GROUP BY order_key HAVING sum(quantity) > 185)`,
  },
  "the best three parts of each brand": {
    sql: `
      SELECT brand, part_key, sales FROM (
        SELECT brand, part_key, sales, row_number() OVER (PARTITION BY brand ORDER BY sales DESC, part_key) AS place
        FROM (SELECT part_key, sum(price) AS sales FROM lines GROUP BY part_key) JOIN parts USING (part_key)
      ) WHERE place <= 3`,
  },
  "growth from month to month": {
    sql: `
      WITH months AS (
        SELECT year(ordered) * 100 + month(ordered) AS period, priority, sum(total) AS total FROM orders GROUP BY 1, 2
      )
      SELECT period, priority, total - lag(total) OVER (PARTITION BY priority ORDER BY period) AS growth FROM months`,
  },
  "customers who never ordered in a year": {
    sql: `
      SELECT substring(phone, 1, 2) AS country, count(*) AS n, sum(balance) AS balance FROM customers c
      WHERE balance > (SELECT avg(balance) FROM customers WHERE balance > 0)
        AND NOT EXISTS (SELECT 1 FROM orders o WHERE o.customer_key = c.customer_key AND year(ordered) = 2023)
      GROUP BY 1`,
  },
  "price bands": {
    sql: `
      SELECT CASE WHEN price < 5000 THEN 'low' WHEN price < 50000 THEN 'middle' ELSE 'high' END AS band,
        CAST(floor(quantity / 10) AS INT) AS tens, count(*) AS n, min(price * tax) AS least_tax, sum(coalesce(nullif(discount, 0), 0.01)) AS discounts
      FROM lines GROUP BY 1, 2`,
  },
  "words of remarks": {
    sql: "SELECT word, count(*) AS n FROM (SELECT explode(split(remark, ' ')) AS word FROM orders) WHERE length(word) > 4 GROUP BY word",
  },
  "a union of two summaries": {
    sql: `
      SELECT kind, sum(amount) AS amount, count(DISTINCT day) AS days FROM (
        SELECT 'ordered' AS kind, ordered AS day, total AS amount FROM orders WHERE status <> 'P'
        UNION ALL SELECT lower(mode), received, price FROM lines WHERE note LIKE 'dark%' OR tax = 0
      ) GROUP BY kind`,
  },
  "baskets joined to their orders": {
    sql: `
      SELECT clerk, max(size(items)) AS most_items, sum(buyer.place.zip % 100) AS zips, min(placed) = max(placed) AS is_once
      FROM baskets JOIN orders USING (order_key) WHERE buyer.segment = 'CARS' GROUP BY clerk`,
  },
  "share of a customer's total": {
    large: true,
    sql: `
      SELECT order_key, round(100 * total / sum(total) OVER (PARTITION BY customer_key), 2) AS share,
        ntile(4) OVER (PARTITION BY customer_key ORDER BY total, order_key) AS quartile
      FROM orders`,
  },
};
