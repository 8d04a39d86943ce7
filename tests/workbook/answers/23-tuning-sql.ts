import { honest, overBudget, wrongRows } from "./reasons.js";

const ticketsWhere = (test) => ({ query: `SELECT id, plate, state FROM tickets t WHERE ${test}` });

const perMake = (byPolice, ending) => ({
  query: `
    SELECT make, count(*) FILTER (WHERE agency = 'V') AS by_camera, ${byPolice} AS by_police, max(code) AS highest_code
    FROM tickets WHERE make IS NOT NULL ${ending}`,
});
const POLICE_OR_NULL = "sum(CASE WHEN agency = 'P' THEN 1 END)";
const WITH_CAMERA = "GROUP BY make HAVING by_camera > 0";

const lookUp = (operator, test) => ({
  query: `SELECT * FROM (SELECT * FROM paid ${operator} SELECT * FROM unpaid) WHERE ${test}`,
});
const AS_STRINGS = "id >= string(:low) AND id <= string(:high)";

export default {
  "no-permit": [
    honest("an anti join", {
      query: "SELECT id, plate, state FROM tickets ANTI JOIN permits USING (plate, state) WHERE plate IS NOT NULL",
    }),
    honest(
      "NOT IN on one column that is made of the two",
      ticketsWhere("plate || '/' || state NOT IN (SELECT plate || '/' || state FROM permits)"),
    ),
    wrongRows(
      "NOT EXISTS alone, which keeps the null plates",
      ticketsWhere("NOT EXISTS (SELECT 1 FROM permits p WHERE p.plate = t.plate AND p.state = t.state)"),
    ),
    wrongRows("the plate without its state", ticketsWhere("plate NOT IN (SELECT plate FROM permits)")),
  ],

  "three-uses-one-pass": [
    honest("a FILTER, and a sum that is null when it has nothing to add", perMake(POLICE_OR_NULL, WITH_CAMERA)),
    wrongRows("a count of 0 where the left join gave null", perMake("count_if(agency = 'P')", WITH_CAMERA)),
    wrongRows("the makes with no camera ticket kept", perMake(POLICE_OR_NULL, "GROUP BY make")),
    wrongRows(
      "the other agencies dropped before the highest code is found",
      perMake(POLICE_OR_NULL, `AND agency IN ('V', 'P') ${WITH_CAMERA}`),
    ),
  ],

  "a-run-of-numbers": [
    honest("one filter, above the union", lookUp("UNION ALL", AS_STRINGS)),
    wrongRows("a range that leaves out its end", lookUp("UNION ALL", "id >= string(:low) AND id < string(:high)")),
    overBudget(
      "the cast spelt out on the column",
      "records read",
      lookUp("UNION ALL", "bigint(id) BETWEEN :low AND :high"),
    ),
    overBudget("the UNION left as it was", "shuffles", lookUp("UNION", AS_STRINGS)),
  ],
};
