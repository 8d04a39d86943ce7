import { honest, overBudget, wrongRows } from "./reasons.js";

const IS_SERIOUS = "state <> 'NY' OR code IN (40, 46)";
const perStreet = (source, count = "count(*)") => ({
  query: `SELECT street, ${count} AS fines FROM ${source} WHERE ${IS_SERIOUS} GROUP BY street`,
});

/** The campaign report with every fault mended, in parts that an answer can replace. */
const MENDED = {
  union: "UNION ALL",
  standing: "fines ANTI JOIN voided USING (summons) ANTI JOIN voided USING (officer)",
  inCampaign: "JOIN dates USING (month_key, date_key) WHERE campaign <> ''",
  perCode: `
    SELECT code, count(*) AS fines, size(collect_set(state)) AS states, size(collect_set(agency)) AS agencies
    FROM counted GROUP BY code`,
  figures: "coalesce(received, 0) AS payments, takings FROM per_code LEFT JOIN paid USING (code)",
};

function campaignReport(changes) {
  const { union, standing, inCampaign, perCode, figures } = { ...MENDED, ...changes };
  return {
    query: `
      WITH payments AS (SELECT * FROM paid_online ${union} SELECT * FROM paid_by_post),
      paid AS (SELECT code, count(*) AS received, sum(amount) AS takings FROM payments GROUP BY code),
      standing AS (SELECT * FROM ${standing}),
      counted AS (SELECT * FROM standing ${inCampaign}),
      per_code AS (${perCode})
      SELECT code, fines, states, agencies, ${figures}`,
  };
}

export default {
  "what-distinct-hides": [
    honest(
      "a join to the distinct streets",
      perStreet("fines JOIN (SELECT DISTINCT street FROM complaints) USING (street)"),
    ),
    wrongRows(
      "a plain count, while a street still has a row for each kind of complaint",
      perStreet("fines JOIN (SELECT DISTINCT street, kind FROM complaints) USING (street)"),
    ),
    overBudget(
      "the join left as it was",
      "pairs tried by joins",
      perStreet("fines JOIN complaints USING (street)", "count(DISTINCT summons)"),
    ),
  ],

  "campaign-report": [
    honest(
      "anti joins, and distinct counts of subtotals",
      campaignReport({
        perCode: `
          SELECT code, sum(n) AS fines, count(DISTINCT state) AS states, count(DISTINCT agency) AS agencies
          FROM (SELECT code, state, agency, count(*) AS n FROM counted GROUP BY ALL) GROUP BY code`,
      }),
    ),
    wrongRows(
      "a null count for a code with no payment",
      campaignReport({ figures: "received AS payments, takings FROM per_code LEFT JOIN paid USING (code)" }),
    ),
    wrongRows("the voided officers forgotten", campaignReport({ standing: "fines ANTI JOIN voided USING (summons)" })),
    overBudget(
      "both keys, but a filter that does not look selective",
      ["rows in the largest scan", "records read"],
      campaignReport({ inCampaign: "JOIN dates USING (month_key, date_key) WHERE campaign IS NOT NULL" }),
    ),
    overBudget(
      "the subqueries left as they were",
      "records read",
      campaignReport({
        figures: `
          (SELECT count(*) FROM payments p WHERE p.code = c.code) AS payments,
          (SELECT sum(amount) FROM payments p WHERE p.code = c.code) AS takings
          FROM per_code c`,
      }),
    ),
    overBudget(
      "the OR left as it was",
      "pairs tried by joins",
      campaignReport({ standing: "fines f ANTI JOIN voided v ON v.summons = f.summons OR v.officer = f.officer" }),
    ),
    overBudget("the UNION left as it was", "records shuffled", campaignReport({ union: "UNION" })),
    overBudget(
      "the distinct counts left as they were",
      "rows out of Expand",
      campaignReport({
        perCode: `
          SELECT code, count(*) AS fines, count(DISTINCT state) AS states, count(DISTINCT agency) AS agencies
          FROM counted GROUP BY code`,
      }),
    ),
  ],
};
