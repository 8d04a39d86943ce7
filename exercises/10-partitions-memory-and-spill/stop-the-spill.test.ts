import { atMost, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./stop-the-spill.js")>(import.meta.url, {
  settings: { "spark.executor.memory": "400k", "spark.sql.shuffle.partitions": 2, "spark.sql.adaptive.enabled": false },
  run: ({ numberTickets }, { tickets }) => numberTickets(tickets).collect(),
  expected(tickets) {
    const seen = new Map<string, number>();
    // The files are in the order of their summons numbers.
    return tickets.map(({ "Summons Number": number, "Plate ID": plate, "Street Name": street }) => ({
      "Summons Number": number,
      "Plate ID": plate,
      "Street Name": street,
      nth: seen.set(plate, (seen.get(plate) ?? 0) + 1).get(plate),
    }));
  },
  budget: () => [atMost.bytesSpilled(0), atMost.tasks(60)],
});
