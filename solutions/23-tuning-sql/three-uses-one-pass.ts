// Each use of the CTE was a scan, and so was the subquery. All three group by make, so one aggregate can do their work.
// What the joins did in passing now has to be said: HAVING drops the makes with no camera ticket, and nullif gives the
// null that the left join gave to a make with no ticket from the police.

export const query = `
  SELECT
    make,
    count_if(agency = 'V') AS by_camera,
    nullif(count_if(agency = 'P'), 0) AS by_police,
    max(code) AS highest_code
  FROM tickets
  WHERE make IS NOT NULL
  GROUP BY make
  HAVING by_camera > 0
`;
