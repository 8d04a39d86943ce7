// Every night this sums up the fines of the city's safety campaigns by violation code, and sets the payments received
// for each code beside them. It is right, and it has five separate problems. Its tables are:
//
//   fines (summons, date_key, code, state, agency, officer, month_key), with a folder for each month_key
//   dates (date_key, month_key, campaign), where campaign is a name, or null on an ordinary day
//   voided (summons, officer), where a row voids one summons or all that one officer wrote, and its other column is null
//   paid_online and paid_by_post (id, code, amount), where no id occurs twice, even across the two
//
// Edit the SQL to give the same rows within all five budgets. The campaigns' names and days differ from night to night.
// The scorecard shows which budgets you have met, so fix one problem at a time.
//
//   1. No stage reads more than 30% as many rows as there are fines.
//   2. All the scans together read at most 45% as many rows as there are fines, and 1,700 more for the small tables.
//   3. The joins try at most one pair for each fine.
//   4. The shuffles carry at most 15% as many records as there are fines.
//   5. Expand gives at most 15% as many rows as there are fines.
//
// Grade it with: npm run grade -- campaign-report

export const query = `
  WITH payments AS (
    SELECT * FROM paid_online
    UNION
    SELECT * FROM paid_by_post),
  standing AS (
    SELECT * FROM fines f
    WHERE NOT EXISTS (SELECT 1 FROM voided v WHERE v.summons = f.summons OR v.officer = f.officer)),
  per_code AS (
    SELECT code, count(*) AS fines, count(DISTINCT state) AS states, count(DISTINCT agency) AS agencies
    FROM standing JOIN dates USING (date_key)
    WHERE campaign IS NOT NULL
    GROUP BY code)
  SELECT code, fines, states, agencies,
    (SELECT count(*) FROM payments p WHERE p.code = c.code) AS payments,
    (SELECT sum(amount) FROM payments p WHERE p.code = c.code) AS takings
  FROM per_code c
`;
