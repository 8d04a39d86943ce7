// One change for each budget:
//
//   1. Pruning needs a join on month_key, and a filter that looks selective. IS NOT NULL does not, and a comparison does.
//   2. Each correlated subquery read the payments for itself. One aggregate gives both figures. A code with no payment
//      has to keep its row, with a count of 0 and a sum of null, as the subqueries gave it.
//   3. The OR left the anti join no key. "Neither this nor that" is two anti joins, each with a key.
//   4. No payment occurs twice, so UNION shuffled them all to drop nothing.
//   5. There are few states and fewer agencies, so sets can count them with no copies of the rows.

export const query = `
  WITH payments AS (
    SELECT code, count(*) AS received, sum(amount) AS takings
    FROM (SELECT * FROM paid_online UNION ALL SELECT * FROM paid_by_post)
    GROUP BY code),
  standing AS (
    SELECT * FROM fines f
    WHERE NOT EXISTS (SELECT 1 FROM voided v WHERE v.summons = f.summons)
      AND NOT EXISTS (SELECT 1 FROM voided v WHERE v.officer = f.officer)),
  per_code AS (
    SELECT code, count(*) AS fines, size(collect_set(state)) AS states, size(collect_set(agency)) AS agencies
    FROM standing JOIN dates USING (month_key, date_key)
    WHERE campaign >= ''
    GROUP BY code)
  SELECT code, fines, states, agencies, coalesce(received, 0) AS payments, takings
  FROM per_code LEFT JOIN payments USING (code)
`;
