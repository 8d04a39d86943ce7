// To compare a string with a number, Spark casts the string, and a test of a cast column cannot skip row groups. So the
// parameters are cast instead. Strings of digits sort as their numbers do only if they are equally long, as these are.
// No ticket is listed twice, so UNION had no duplicates to drop, and UNION ALL saves its shuffle.

export const query = `
  SELECT id, state FROM paid WHERE id BETWEEN CAST(:low AS STRING) AND CAST(:high AS STRING)
  UNION ALL
  SELECT id, state FROM unpaid WHERE id BETWEEN CAST(:low AS STRING) AND CAST(:high AS STRING)
`;
