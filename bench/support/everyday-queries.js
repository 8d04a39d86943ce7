// Everyday SQL on the tables of orders.js. Every engine gets the same text, unless `duckdb` gives that dialect's.
// A `large` result is computed and thrown away. `reads` and `writes` name the form of the sample that a query uses.

const pricing = (price, discount, tax) => `
  SELECT flag, state, sum(${price}) AS base, sum(${price} * (1 - ${discount})) AS discounted,
    sum(${price} * (1 - ${discount}) * (1 + ${tax})) AS charged, avg(${price}) AS mean, count(*) AS n
  FROM lines WHERE shipped <= DATE '2025-06-01' GROUP BY flag, state`;

/** It needs every column of the sample, and gives the same answer for each form of it. */
export const SAMPLE_QUERY = `
  SELECT flag, mode, count(*) AS n, max(order_key) AS orders, sum(line + part_key) AS parts, sum(quantity) AS quantity,
    sum(price) AS price, max(discount_double) AS discount, count(received) AS received,
    datediff(max(shipped), DATE '2019-01-01') AS days, sum(length(note)) AS letters
  FROM sample GROUP BY flag, mode`;

const reading = (form) => ({ reads: form, sql: SAMPLE_QUERY });

export const EVERYDAY_QUERIES = {
  "arithmetic in aggregates, decimals": { sql: pricing("price", "discount", "tax") },
  "arithmetic in aggregates, doubles": { sql: pricing("price_double", "discount_double", "tax_double") },
  "selective filter and sum": {
    sql: `
      SELECT sum(price * discount) AS saved FROM lines
      WHERE shipped >= DATE '2021-01-01' AND shipped < DATE '2022-01-01' AND discount BETWEEN 0.05 AND 0.07 AND quantity < 24`,
  },
  "a few whole rows": { sql: "SELECT order_key, line, price, mode, note FROM lines WHERE part_key = 777" },
  "three-table join and group": {
    sql: `
      SELECT order_key, priority, sum(price * (1 - discount)) AS revenue
      FROM customers JOIN orders USING (customer_key) JOIN lines USING (order_key)
      WHERE segment = 'BUILDING' AND ordered < DATE '2022-03-15' AND shipped > DATE '2020-03-15'
      GROUP BY order_key, priority ORDER BY revenue DESC, order_key LIMIT 10`,
  },
  "star join by nation and year": {
    sql: `
      SELECT nation, year(shipped) AS shipping_year, sum(price * (1 - discount) - quantity * 2.5) AS profit
      FROM lines JOIN parts USING (part_key) JOIN suppliers USING (supplier_key) JOIN nations ON supplier_nation = nation_key
      WHERE part LIKE '%green%' GROUP BY 1, 2`,
  },
  "CASE and LIKE over a join": {
    sql: `
      SELECT mode, sum(CASE WHEN kind LIKE 'PROMO%' THEN price * (1 - discount) ELSE 0 END) AS promoted,
        sum(CASE WHEN note LIKE '%rose%' OR size IN (1, 7, 49) THEN 1 ELSE 0 END) AS marked
      FROM lines JOIN parts USING (part_key) GROUP BY mode`,
  },
  "outer join and two groups": {
    sql: `
      SELECT n, count(*) AS customers FROM (
        SELECT c.customer_key, count(order_key) AS n
        FROM customers c LEFT JOIN orders o ON c.customer_key = o.customer_key AND remark NOT LIKE '%royal%plum%'
        GROUP BY c.customer_key
      ) GROUP BY n`,
  },
  "group by string functions": {
    sql: "SELECT upper(substring(concat(mode, '-', note), 1, 9)) AS label, count(*) AS n FROM lines GROUP BY 1",
  },
  "cleaning strings": {
    sql: `
      SELECT split_part(remark, ' ', 2) AS second_word, max(length(trim(replace(remark, 'a', '')))) AS longest,
        sum(CAST(right(clerk, 3) AS INT)) AS clerks, count_if(regexp_extract(remark, '(s[a-z]+) ', 1) = 'snow') AS snowy
      FROM orders GROUP BY 1`,
  },
  "dates and times": {
    sql: `
      SELECT CAST(CAST(date_trunc('month', shipped) AS DATE) AS STRING) AS shipping_month, quarter(received) AS part_of_year,
        count(*) AS n, sum(datediff(received, shipped)) AS days
      FROM lines GROUP BY 1, 2`,
  },
  rollup: {
    sql: "SELECT mode, flag, year(shipped) AS shipping_year, sum(price) AS price FROM lines GROUP BY ROLLUP (mode, flag, year(shipped))",
  },
  "count distinct": {
    sql: "SELECT mode, count(DISTINCT part_key) AS parts, sum(quantity) AS quantity FROM lines GROUP BY mode",
  },
  "EXISTS and NOT IN": {
    sql: `
      SELECT priority, count(*) AS n FROM orders o
      WHERE EXISTS (SELECT 1 FROM lines l WHERE l.order_key = o.order_key AND quantity > 45 AND received > shipped + 20)
        AND customer_key NOT IN (SELECT customer_key FROM customers WHERE balance < 0)
      GROUP BY priority`,
  },
  "correlated average": {
    sql: `
      SELECT sum(price) / 7 AS yearly FROM lines l JOIN parts p ON l.part_key = p.part_key
      WHERE brand = 'Brand#23' AND quantity < (SELECT 0.21 * avg(quantity) FROM lines i WHERE i.part_key = p.part_key)`,
  },
  "running sum": {
    large: true,
    sql: `
      SELECT order_key, line, sum(price) OVER (PARTITION BY supplier_key ORDER BY order_key, line) AS so_far FROM lines`,
  },
  "lag, rank and a moving average": {
    sql: `
      SELECT place, count(*) AS n, sum(gap) AS gaps, max(moving) AS moving FROM (
        SELECT rank() OVER recent AS place, datediff(ordered, lag(ordered) OVER recent) AS gap,
          avg(total) OVER (PARTITION BY customer_key ORDER BY placed, order_key ROWS 2 PRECEDING) AS moving
        FROM orders WINDOW recent AS (PARTITION BY customer_key ORDER BY placed, order_key)
      ) GROUP BY place`,
  },
  "nested fields and explode": {
    sql: `
      SELECT buyer.place.city AS city, count(*) AS n, sum(item.price * item.quantity) AS amount
      FROM (SELECT buyer, explode(items) AS item FROM baskets) GROUP BY 1`,
  },
  "array functions": {
    sql: `
      SELECT buyer.segment AS segment, sum(size(filter(items, item -> item.quantity > 25))) AS large_items,
        count_if(array_contains(tags, 'mint')) AS minty
      FROM baskets GROUP BY 1`,
  },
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
  "read Parquet": reading("parquet"),
  "read CSV": reading("csv"),
  "read quoted CSV": reading("quoted"),
  "read JSON": reading("json"),
  "read Avro": reading("avro"),
  "write Parquet": { writes: "parquet" },
  "write CSV": { writes: "csv" },
  "write JSON": { writes: "json" },
  "write Avro": { writes: "avro" },
};
