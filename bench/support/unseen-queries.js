// Queries that were written after tuning had ended, to show how far the everyday ones speak for others. Whoever tunes
// for one of these should move it to everyday-queries.js, and write a new one here.

export const UNSEEN_QUERIES = {
  "cohorts of customers": {
    sql: `
      WITH firsts AS (SELECT customer_key, year(min(ordered)) AS cohort FROM orders GROUP BY customer_key)
      SELECT cohort, year(ordered) - cohort AS age, count(DISTINCT customer_key) AS customers, sum(total) AS total
      FROM orders JOIN firsts USING (customer_key) GROUP BY 1, 2`,
  },
  "the best supplier of each nation": {
    sql: `
      SELECT nation, supplier, revenue FROM (
        SELECT nation, supplier, sum(price * (1 - discount)) AS revenue,
          rank() OVER (PARTITION BY nation ORDER BY sum(price * (1 - discount)) DESC) AS place
        FROM lines JOIN suppliers USING (supplier_key) JOIN nations ON supplier_nation = nation_key
        WHERE year(shipped) >= 2022 GROUP BY nation, supplier
      ) WHERE place = 1`,
  },
  "a region's share of one kind of part": {
    sql: `
      SELECT year(ordered) AS order_year, sum(CASE WHEN region = 'EUROPE' THEN price ELSE 0 END) AS european, sum(price) AS overall
      FROM lines JOIN parts USING (part_key) JOIN orders USING (order_key)
        JOIN customers USING (customer_key) JOIN nations ON customer_nation = nation_key
      WHERE kind LIKE '%PLATED STEEL' GROUP BY 1`,
  },
  "usual and unusual delivery times": {
    sql: `
      SELECT mode, flag, median(datediff(received, shipped)) AS usual, avg(datediff(received, shipped)) AS mean,
        count(*) - count(received) AS lost
      FROM lines GROUP BY mode, flag`,
  },
  "streaks of orders": {
    sql: `
      SELECT size, count(*) AS streaks FROM (
        SELECT customer_key, streak, count(*) AS size FROM (
          SELECT customer_key, sum(is_new) OVER (PARTITION BY customer_key ORDER BY ordered, order_key) AS streak FROM (
            SELECT customer_key, ordered, order_key,
              CASE WHEN datediff(ordered, lag(ordered) OVER (PARTITION BY customer_key ORDER BY ordered, order_key)) <= 90
                THEN 0 ELSE 1 END AS is_new
            FROM orders)
        ) GROUP BY customer_key, streak
      ) GROUP BY size`,
  },
  "notes by their first word": {
    sql: `
      SELECT rtrim(replace(split_part(note, ' ', 1), ',', ' ')) AS first_word, contains(note, ',') AS has_comma,
        count(*) AS n, avg(length(note)) AS letters, sum(quantity) AS quantity
      FROM lines WHERE lower(mode) <> 'van' GROUP BY 1, 2`,
  },
  "parts that did not fly in a year": {
    sql: `
      SELECT brand, count(*) AS parts, avg(size) AS size
      FROM parts p LEFT JOIN (SELECT DISTINCT part_key FROM lines WHERE mode = 'AIR' AND year(shipped) = 2023) flown
        ON p.part_key = flown.part_key
      WHERE flown.part_key IS NULL GROUP BY brand`,
  },
  "weekly sales and their trend": {
    sql: `
      SELECT CAST(week AS STRING) AS week, state, sales,
        avg(sales) OVER (PARTITION BY state ORDER BY week ROWS 3 PRECEDING) AS trend
      FROM (
        SELECT CAST(date_trunc('week', shipped) AS DATE) AS week, state, sum(price_double * (1 + tax_double)) AS sales
        FROM lines WHERE flag <> 'R' GROUP BY 1, 2
      )`,
  },
  "brands in baskets": {
    sql: `
      SELECT brand, segment, sum(item.quantity) AS quantity, max(item.price) AS dearest
      FROM (SELECT buyer.segment AS segment, explode(items) AS item FROM baskets WHERE size(tags) > 0)
        JOIN parts ON item.part_key = parts.part_key
      GROUP BY brand, segment`,
  },
  "a sorted export": {
    large: true,
    sql: `
      SELECT concat(order_key, '/', line) AS reference, part, upper(mode) AS mode, CAST(shipped AS STRING) AS day,
        round(price * (1 - discount) * (1 + tax), 2) AS amount
      FROM lines JOIN parts USING (part_key) WHERE shipped >= DATE '2024-01-01' ORDER BY shipped, order_key, line`,
  },
};
