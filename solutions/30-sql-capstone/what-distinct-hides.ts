// The query made copies in two ways, and then paid to drop them. A fine that passes both tests came out of both halves
// of the UNION, so UNION ALL would count it twice. An OR gives it once, from one scan. And the join gave each fine once
// for every complaint about its street, where a semi join only asks whether there is one. With no copies left, a plain
// count is right.

export const query = `
  SELECT street, count(*) AS fines
  FROM fines SEMI JOIN complaints USING (street)
  WHERE state <> 'NY' OR code IN (40, 46)
  GROUP BY street
`;
