import { atMost, gradeExercise } from "shufflebook/grader";

const ranked = (numbers: number[]) => numbers.map((number, rank) => ({ rank, number }));

gradeExercise<typeof import("./top-without-a-sort.js")>(import.meta.url, {
  run: async ({ latestFive }, { tickets }) =>
    ranked(await latestFive(tickets.rdd.map((ticket) => Number(ticket["Summons Number"])))),
  expected: (tickets) =>
    ranked(
      tickets
        .map((ticket) => Number(ticket["Summons Number"]))
        .sort((a, b) => b - a)
        .slice(0, 5),
    ),
  budget: () => [atMost.shuffles(0)],
});
