import { gradeExercise, watchedDatabase } from "shufflebook/grader";

const database = await watchedDatabase();

gradeExercise<typeof import("./connect-once.js")>(import.meta.url, {
  async prepare({ plateTypes }) {
    await plateTypes.toDF("code", "description").write.mode("overwrite").jdbc(database.url, "plate_types");
    database.connections = 0;
  },
  async run({ describe }, { tickets }) {
    const codes = tickets.filter("`Registration State` = 'FL'").rdd.map((ticket) => String(ticket["Plate Type"]));
    return (await describe(codes, database.url).collect()).map(([code, description]) => ({ code, description }));
  },
  expected: (tickets, plateTypes) =>
    tickets
      .filter((ticket) => ticket["Registration State"] === "FL")
      .map(({ "Plate Type": code }) => ({
        code,
        description: plateTypes.find((row) => row["Plate Type"] === code)?.Description ?? null,
      })),
  budget: () => [{ name: "connections", allowed: 8, measure: () => database.connections }],
});
