import { atMost, gradeExercise, later } from "shufflebook/grader";

/** Several of each kind, since one value may be lucky or unlucky in where it falls. */
const LOOKUPS = ["day = 100", "day = 333", "day = 650", "vehicle = 170000", "vehicle = 430000", "vehicle = 810000"];

const MILLISECONDS_A_DAY = 86_400_000;

function dayOf(date: string): number {
  const [month, day, year] = date.split("/").map(Number);
  return (Date.UTC(year, month - 1, day) - Date.UTC(2015, 0, 1)) / MILLISECONDS_A_DAY;
}

gradeExercise<typeof import("./serve-both-lookups.js")>(import.meta.url, {
  awkward: (tickets) =>
    tickets.map((ticket) => ({
      summons: ticket["Summons Number"],
      day: String(dayOf(ticket["Issue Date"])),
      vehicle: String(parseInt(ticket["Plate ID"], 36) % 1_000_000),
    })),
  run: ({ saveForLookups }, { tickets, outputPath }) =>
    saveForLookups(tickets.selectExpr("summons", "int(day) AS day", "int(vehicle) AS vehicle"), outputPath),
  async afterwards({ spark, outputPath }) {
    const table = spark.read.parquet(outputPath);
    for (const lookup of LOOKUPS) await table.filter(lookup).count();
  },
  answer: ({ spark, outputPath }) => spark.read.parquet(outputPath).collect(),
  expected: (fines) =>
    fines.map(({ summons, day, vehicle }) => ({ summons, day: Number(day), vehicle: Number(vehicle) })),
  budget: ({ tickets }) => [
    later("the lookups", atMost.recordsRead((LOOKUPS.length * tickets) / 4)),
    atMost.filesLeft(4),
  ],
});
