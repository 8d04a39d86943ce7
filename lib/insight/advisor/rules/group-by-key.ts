import { formatSize, plural } from "../../units.js";
import { placesIn, shuffleReadBy, workingStages, inputsOf } from "../places.js";
import { READINGS } from "../readings.js";
import { FEW_ROWS, type JobRule, type Suspicion } from "../rule.js";
import { shareOf } from "../stakes.js";

/** With fewer values a key, combining them before the shuffle would save little. */
const LEAST_VALUES_A_KEY = 10;
/** A log does not count an RDD's keys, so there the shuffle only has to be large. */
const LARGE_BYTES = 2 ** 20;

/** `groupByKey` shuffled many values for each key. The finding is tied to the stage that could have combined them. */
export const groupByKey: JobRule = {
  name: "group-by-key",
  needs: ["tasks"],
  explains: ["spill"],
  inJob: (job) =>
    placesIn(workingStages(job))
      .filter(({ operator }) => operator.role === "groupByKey")
      .flatMap((grouping): Suspicion[] => {
        const [input = grouping] = inputsOf(grouping);
        const written = shuffleReadBy(job, input);
        if (!written) return [];
        const { shuffleRecordsWritten: values, shuffleBytesWritten: bytes } = written.metrics;
        const keys = grouping.operator.outputRows;
        const isWasteful = values >= FEW_ROWS && values >= LEAST_VALUES_A_KEY * keys;
        if (!isWasteful && !(written.log && Number.isNaN(keys) && bytes >= LARGE_BYTES)) return [];
        const moved = isWasteful
          ? `${plural(values, "value")} of ${plural(keys, "key")}`
          : `${formatSize(bytes)} of its values`;
        return [
          {
            evidence: `groupByKey shuffled all ${moved}, and stage ${grouping.stage.id} held each key's values at once.`,
            fix: "If they are then summed, counted or otherwise boiled down, use reduceByKey() or aggregateByKey(), which combine before the shuffle.",
            pyspark: "pairs.reduceByKey(lambda a, b: a + b)",
            sql: "SELECT key, sum(value) FROM pairs GROUP BY key",
            ...READINGS.combineFirst,
            stage: written,
            operator: grouping.operator,
            stake: [...shareOf(written, 0.3), ...shareOf(grouping.stage, 0.8)],
          },
        ];
      }),
};
