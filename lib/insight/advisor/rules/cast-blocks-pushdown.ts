import type { SourceFacts, WrappedTest } from "../../../records/facts.js";
import { formatCount, plural } from "../../units.js";
import { inPython, inSql } from "../code.js";
import { originOf, placesWith, rowsTakenBy, workingStages } from "../places.js";
import { READINGS } from "../readings.js";
import type { JobRule, Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";
import type { Change } from "../task-count.js";

const MANY_ROWS = 10_000;
const MOST_KEPT = 0.2;

/** The sources that can pass over rows unread, by their statistics or an index. */
const SKIPPING_FORMATS = ["parquet", "orc", "delta", "iceberg", "jdbc"];

const TIME_FUNCTIONS = new Set(
  "year to_date date_format date_trunc trunc unix_timestamp from_unixtime datediff date_add date_sub".split(" "),
);
const TEXT_FUNCTIONS = new Set(["lower", "upper", "trim"]);

/** Whether a test of the bare column could say the same. None could for `id % 7` or for `month(day)`. */
const canBeUnwrapped = ({ functions }: WrappedTest): boolean =>
  functions.every((name) => name === "cast" || TIME_FUNCTIONS.has(name) || TEXT_FUNCTIONS.has(name));

/** A column of folders that is named for a time, and that no filter tested, where the filter is about a time too. */
function unprunedFolders({ partitionColumns, partitionFilters }: SourceFacts, test: WrappedTest): string | undefined {
  const isAboutTime = test.functions.some((name) => TIME_FUNCTIONS.has(name)) || /\d{4}-\d\d/.test(test.text);
  if (partitionFilters !== "" || !isAboutTime) return undefined;
  return partitionColumns?.find((name) => /date|day|month|year|^d[st]?$/i.test(name));
}

function changeFor({ column, functions }: WrappedTest, folders: string | undefined): Change {
  const tested = folders ?? column;
  const range = {
    pyspark: `df.filter((F.col(${inPython([tested])}) >= low) & (F.col(${inPython([tested])}) < high))`,
    sql: `... WHERE ${inSql([tested])} >= low AND ${inSql([tested])} < high`,
  };
  if (folders)
    return {
      fix: `Spark does not know how ${folders} follows from ${column}. Test the bare ${column}, and add the matching test of ${folders}, so that only those folders are read.`,
      ...range,
    };
  const skipping = `A file's rows are skipped only where it was written in about the order of ${column}.`;
  if (functions.some((name) => TEXT_FUNCTIONS.has(name)))
    return {
      fix: `Clean ${column} when the table is written, and test the bare column. ${skipping}`,
      pyspark: `df.filter(F.col(${inPython([column])}) == value)`,
      sql: `... WHERE ${inSql([column])} = value`,
    };
  return {
    fix: `Compare the bare column with constants of its own type, as a range if need be, so that the test is pushed down. If it is stored in the wrong type, write it again in the right one. ${skipping}`,
    ...range,
  };
}

/** A filter drops most of what a scan has read, and a cast or a function around its column kept it from the scan. */
export const castBlocksPushdown: JobRule = {
  name: "cast-blocks-pushdown",
  needs: ["plan"],
  inJob: (job, { isPlanOnly }) =>
    placesWith(workingStages(job), "filter").flatMap((filter): Suspicion[] => {
      const { stage, operator, facts } = filter;
      const { facts: source, operator: scan } = originOf(filter);
      const tested = rowsTakenBy(job, filter);
      const kept = operator.outputRows;
      const dropsMost = tested >= MANY_ROWS && kept <= MOST_KEPT * tested;
      if (source?.kind !== "source" || !(dropsMost || isPlanOnly)) return [];
      const test = facts.wrappedTests.find(
        (one) => canBeUnwrapped(one) && !source.filteredColumns.includes(one.column),
      );
      const folders = test && unprunedFolders(source, test);
      if (!test || !(folders || SKIPPING_FORMATS.includes(source.format))) return [];
      const outcome = isPlanOnly ? "" : `, in a filter that kept ${formatCount(kept)} of ${plural(tested, "row")}`;
      const unpruned = folders ? `, and read the folders of every ${folders}` : "";
      return [
        {
          evidence: `Stage ${stage.id} tests ${test.text}${outcome}. The scan of ${scan.detail} was given no test of ${test.column}${unpruned}.`,
          ...changeFor(test, folders),
          ...READINGS.casts,
          stage,
          operator,
          stake: shareOf(stage, 0.7 * (1 - kept / tested)),
        },
      ];
    }),
};
