import { atMost, countsBy, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./the-cache-that-misses.js")>(import.meta.url, {
  run: ({ visitorCounts }, { tickets }) => visitorCounts(tickets),
  expected(tickets) {
    const visitors = tickets.filter((ticket) => ticket["Registration State"] !== "NY");
    return ["Registration State", "Vehicle Make", "Violation County"].flatMap((column) => countsBy(visitors, column));
  },
  budget: ({ tickets }) => [atMost.recordsRead(tickets)],
});
