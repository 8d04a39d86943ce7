import { changeEvery, gradeExercise } from "shufflebook/grader";
import { partitionOf } from "shufflebook/miniature";
import { counted, cut, readTickets, rowsOf, tableFrom, tablesFrom, WRITTEN_BY_HAND } from "./by-hand.js";

const KEY = "Violation County";

/** Each data set has another count. */
const countFor = (tickets: number) => 3 + (Math.floor(tickets / 1000) % 6);

let rowsSent = 0;

gradeExercise<typeof import("./write-a-shuffle.js")>(import.meta.url, {
  // A camera's ticket has no county already. The text "null" is another key than that.
  awkward: (tickets) => changeEvery(500, tickets, () => ({ [KEY]: "null" })),
  async run({ mapTask, reduceTask }, { tickets }) {
    const table = await readTickets(tickets, ["Summons Number", KEY]);
    const count = countFor(table.numRows());
    const written = [];
    for (const partition of cut(table)) {
      const blocks = await tablesFrom("mapTask", mapTask(partition, KEY, count));
      if (blocks.length !== count)
        throw new Error(`mapTask has to give ${count} blocks, even if some are empty. It gave ${blocks.length}.`);
      written.push(blocks);
    }

    rowsSent = 0;
    const answer = [];
    for (let task = 0; task < count; task++) {
      const fetched = written.map((blocks) => blocks[task]);
      const received = fetched.reduce((total, block) => total + block.numRows(), 0);
      const rows = rowsOf([await tableFrom("reduceTask", reduceTask(fetched, KEY, count, task))]);
      if (rows.length > received) throw new Error("reduceTask gave rows that were in none of its blocks.");
      rowsSent += received;
      answer.push(rows.map((row) => ({ ...row, "in partition": task })));
    }
    return answer.flat();
  },
  expected: (tickets) =>
    tickets.map((ticket) => ({
      "Summons Number": ticket["Summons Number"],
      [KEY]: ticket[KEY],
      "in partition": partitionOf([ticket[KEY]], countFor(tickets.length)),
    })),
  isPrediction: true,
  budget: ({ tickets }) => [
    counted("rows sent", rowsSent, tickets, "in the blocks that mapTask gave"),
    WRITTEN_BY_HAND,
  ],
});
