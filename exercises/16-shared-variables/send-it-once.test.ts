import { atMost, gradeExercise } from "shufflebook/grader";

const WATCHED = 500;
let watchList: string[] = [];

gradeExercise<typeof import("./send-it-once.js")>(import.meta.url, {
  async prepare({ tickets }) {
    const first = await tickets.orderBy("Summons Number").take(WATCHED);
    watchList = first.map((ticket) => ticket["Plate ID"]);
  },
  run: async ({ countWatched }, { tickets }) => [
    {
      count: await countWatched(
        tickets.rdd.map((ticket) => String(ticket["Plate ID"])),
        [...watchList],
      ),
    },
  ],
  expected(tickets) {
    const watched = new Set(
      [...tickets]
        .sort((a, b) => Number(a["Summons Number"]) - Number(b["Summons Number"]))
        .slice(0, WATCHED)
        .map((ticket) => ticket["Plate ID"]),
    );
    return [{ count: tickets.filter((ticket) => watched.has(ticket["Plate ID"])).length }];
  },
  budget: () => [atMost.valueBytesCopied(1024), atMost.shuffles(0)],
});
