// This lists the tickets of the vehicles that have no permit. A vehicle is a plate and a state. The views are
// tickets (id, plate, state) and permits (plate, state). Every state has some permit. A few tickets have a null plate,
// and there are no other nulls.
//
// Edit the SQL to give the same rows, with joins that try no more pairs of rows than there are tickets.
//
// Grade it with: npm run grade -- no-permit

export const query = `
  SELECT id, plate, state
  FROM tickets
  WHERE (plate, state) NOT IN (SELECT plate, state FROM permits)
`;
