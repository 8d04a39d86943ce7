import { atMost, gradeExercise } from "shufflebook/grader";

let watchList: string[] = [];

gradeExercise<typeof import("./send-it-once.js")>(import.meta.url, {
  async prepare({ tickets }) {
    watchList = (await tickets.take(500)).map((ticket) => ticket["Plate ID"]);
  },
  run: async ({ countWatched }, { tickets }) => [
    {
      count: await countWatched(
        tickets.rdd.map((ticket) => String(ticket["Plate ID"])),
        [...watchList],
      ),
    },
  ],
  expected: (tickets) => [{ count: tickets.filter((ticket) => watchList.includes(ticket["Plate ID"])).length }],
  budget: () => [atMost.valueBytesCopied(1024), atMost.shuffles(0)],
});
