import { atMost, gradeExercise } from "shufflebook/grader";

gradeExercise<typeof import("./filter-before-the-join.js")>(import.meta.url, {
  settings: { "spark.sql.autoBroadcastJoinThreshold": -1 },
  run: async ({ withPennsylvaniaCars }, { tickets }) => (await withPennsylvaniaCars(tickets)).collect(),
  expected(tickets) {
    const cars = new Map(
      tickets.filter((ticket) => ticket["Registration State"] === "PA").map((car) => [car["Plate ID"], car]),
    );
    return tickets.flatMap(({ "Summons Number": summons, "Plate ID": plate }) => {
      const car = cars.get(plate);
      return car
        ? [
            {
              "Summons Number": summons,
              "Plate ID": plate,
              "Vehicle Make": car["Vehicle Make"],
              "Vehicle Color": car["Vehicle Color"],
            },
          ]
        : [];
    });
  },
  budget: ({ tickets }) => [atMost.recordsShuffled(tickets / 5)],
});
