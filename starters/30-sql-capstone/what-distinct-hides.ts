// For each street that someone has complained of, this counts the fines that went to a vehicle from another state, or
// were for blocking a hydrant or double parking. The tables are fines (summons, street, state, code), with one row for
// each summons, and complaints (id, street, kind). The query is right, but only because it drops copies in two places.
//
// Edit the SQL to give the same rows. Read each table once, and let the joins try at most one pair for each fine.
//
// Grade it with: npm run grade -- what-distinct-hides

export const query = `
  WITH serious AS (
    SELECT * FROM fines WHERE state <> 'NY'
    UNION
    SELECT * FROM fines WHERE code IN (40, 46))
  SELECT street, count(DISTINCT summons) AS fines
  FROM serious JOIN complaints USING (street)
  GROUP BY street
`;
