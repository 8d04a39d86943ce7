import type { ColumnTable } from "arquero";
import { gradeExercise } from "shufflebook/grader";
import { counted, cut, PARTITION_COUNT, readTickets, rowsOf, tablesFrom, WRITTEN_BY_HAND } from "./by-hand.js";

const ID = "Summons Number";

/** The first two do not divide the number of partitions, and the last is more than there are. */
const COUNTS = [4, 7, 16];

let spent = { split: 0, beyondShare: 0 };

/** For each new partition, the numbers of the old ones that it has rows from. */
function originsOf(before: ColumnTable[], after: ColumnTable[]) {
  const homes = new Map(before.flatMap((table, index) => rowsOf([table]).map((row) => [row[ID], index] as const)));
  return after.map((table) => [...new Set(rowsOf([table]).map((row) => homes.get(row[ID])))]);
}

gradeExercise<typeof import("./write-a-coalesce.js")>(import.meta.url, {
  async run({ coalesce }, { tickets }) {
    const before = cut(await readTickets(tickets, [ID]));
    spent = { split: 0, beyondShare: 0 };
    const answer = [];
    for (const count of COUNTS) {
      const after = await tablesFrom("coalesce", coalesce([...before], count));
      const origins = originsOf(before, after);
      const isSplit = (old: number) => origins.filter((olds) => olds.includes(old)).length > 1;
      spent.split += before.filter((_, old) => isSplit(old)).length;
      spent.beyondShare += origins.filter(({ length }) => length > Math.ceil(PARTITION_COUNT / count)).length;
      answer.push(
        [{ count, partitions: after.length }],
        rowsOf(after).map((row) => ({ ...row, count })),
      );
    }
    return answer.flat();
  },
  expected: (tickets) =>
    COUNTS.flatMap((count) => [
      { count, partitions: Math.min(count, PARTITION_COUNT) },
      ...tickets.map((ticket) => ({ [ID]: ticket[ID], count })),
    ]),
  isPrediction: true,
  budget() {
    const place = `counted while ${PARTITION_COUNT} partitions were coalesced with the counts ${COUNTS.join(", ")}`;
    return [
      counted("partitions taken apart", spent.split, 0, place),
      counted("tasks with more than their share of partitions", spent.beyondShare, 0, place),
      WRITTEN_BY_HAND,
    ];
  },
});
