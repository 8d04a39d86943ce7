import { atMost, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./read-once.js")>(import.meta.url, {
  run: async ({ countByState }, { tickets }) => [await countByState(tickets)],
  expected(tickets) {
    const countOf = (state: string) => tickets.filter((ticket) => ticket["Registration State"] === state).length;
    return [{ NY: countOf("NY"), NJ: countOf("NJ"), CT: countOf("CT") }];
  },
  budget: ({ tickets }) => [atMost.recordsRead(tickets)],
});
