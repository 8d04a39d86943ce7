import { atMost, countsBy, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./a-cache-does-nothing.js")>(import.meta.url, {
  run: ({ tallies }, { tickets }) => tallies(tickets),
  expected: (tickets) =>
    ["Plate Type", "Vehicle Make", "Vehicle Color"].flatMap((name) =>
      countsBy(
        tickets.map((ticket) => ({ value: ticket[name] })),
        "value",
      ),
    ),
  budget: ({ tickets }) => [atMost.recordsRead(tickets)],
});
