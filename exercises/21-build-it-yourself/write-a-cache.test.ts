import { escape, from, type ColumnTable } from "arquero";
import { gradeExercise } from "shufflebook/grader";
import { counted, cut, readTickets, rowsOf, tableFrom, WRITTEN_BY_HAND, type Row } from "./by-hand.js";

const KEY = "Registration State";
const COLUMNS = ["Summons Number", KEY];

/** The partitions that each action asks for. The first is like a `take`, and none asks for partition 10. */
const ACTIONS = [[1], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], [9, 5, 2, 0]];

/** There is a cached table for each of these states, and each action runs on both. */
const STATES = ["NJ", "PA"];
const READS = ACTIONS.flatMap((partitions, action) =>
  STATES.flatMap((state) => partitions.map((partition) => ({ action, state, partition }))),
);
const PARTITIONS_ASKED_FOR = STATES.length * new Set(ACTIONS.flat()).size;

/** The engine does not read the tickets in the order of the files, and the answer depends on which partition has a row. */
const cutInOrder = (table: ColumnTable) => cut(table.orderby("Summons Number").reify());

let spent = { computed: 0, hiddenRows: 0 };

gradeExercise<typeof import("./write-a-cache.js")>(import.meta.url, {
  async run({ cache }, { tickets }) {
    const partitions = cutInOrder(await readTickets(tickets, COLUMNS));
    spent = { computed: 0, hiddenRows: 0 };
    const cached = new Map();
    for (const state of STATES) {
      const read = await cache((partition) => {
        if (!partitions[partition])
          throw new Error(`There is no partition ${partition}. Compute only what is asked for.`);
        spent.computed++;
        return partitions[partition].filter(escape((row: Row) => row[KEY] === state));
      });
      if (typeof read !== "function") throw new Error("cache has to give a function of a partition's number.");
      cached.set(state, read);
    }

    const answer = [];
    for (const { action, state, partition } of READS) {
      const table = await tableFrom("The function that cache gives", cached.get(state)(partition));
      if (action === 1) spent.hiddenRows += table.totalRows() - table.numRows();
      answer.push(rowsOf([table]).map((row) => ({ ...row, action, state, partition })));
    }
    return answer.flat();
  },
  expected(tickets) {
    const partitions = cutInOrder(from([...tickets], COLUMNS));
    return READS.flatMap((read) =>
      rowsOf([partitions[read.partition]])
        .filter((row) => row[KEY] === read.state)
        .map((row) => ({ ...row, ...read })),
    );
  },
  isPrediction: true,
  budget: () => [
    counted("partitions computed", spent.computed, PARTITIONS_ASKED_FOR, "counted over three actions on two tables"),
    counted("hidden rows kept", spent.hiddenRows, 0, "the filter dropped them, and the tables still hold them"),
    WRITTEN_BY_HAND,
  ],
});
