// NOT EXISTS has plain equalities, so its join can hash by them. But it would keep a ticket with a null plate, which
// NOT IN drops, because that plate might be the one on a permit of its state. So those tickets are dropped by name.

export const query = `
  SELECT id, plate, state
  FROM tickets t
  WHERE plate IS NOT NULL
    AND NOT EXISTS (SELECT 1 FROM permits p WHERE p.plate = t.plate AND p.state = t.state)
`;
