// For each make that has a ticket from a camera (agency V), this gives those tickets, the ones from the police (agency
// P), and the make's highest code. The view is tickets (make, agency, code). A few tickets have a null make.
//
// Edit the SQL to give the same rows, and read each ticket only once.
//
// Grade it with: npm run grade -- three-uses-one-pass

export const query = `
  WITH counts AS (SELECT make, agency, count(*) AS n FROM tickets GROUP BY make, agency)
  SELECT
    camera.make,
    camera.n AS by_camera,
    police.n AS by_police,
    (SELECT max(code) FROM tickets t WHERE t.make = camera.make) AS highest_code
  FROM counts camera
  LEFT JOIN counts police ON police.make = camera.make AND police.agency = 'P'
  WHERE camera.agency = 'V' AND camera.make IS NOT NULL
`;
