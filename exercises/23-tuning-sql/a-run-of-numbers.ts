// This looks up a run of ticket numbers in two Parquet tables, paid (id, state) and unpaid (id, state). Both are in
// the order of id, which is a string of ten digits. No ticket is listed twice. The parameters :low and :high are numbers.
//
// Edit the SQL to give the same rows with no shuffle, and read at most a fifth of the tickets.
//
// Grade it with: npm run grade -- a-run-of-numbers

export const query = `
  SELECT id, state FROM paid WHERE id BETWEEN :low AND :high
  UNION
  SELECT id, state FROM unpaid WHERE id BETWEEN :low AND :high
`;
