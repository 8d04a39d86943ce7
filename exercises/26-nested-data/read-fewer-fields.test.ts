import { atMost, collected, gradeExercise, groupsOf } from "shufflebook/grader";

const COLUMNS = ["Summons Number", "Vehicle Make", "Vehicle Color", "Violation Code"];

/** The last digit of a ticket's number decides whether its vehicle was corrected, and whether it was paid. */
const EVENT = [
  "struct(make, color, md5(number) AS photo) AS vehicle",
  `CASE WHEN digit < 3 THEN struct(if(digit = 0, NULL, 'FORD') AS make, color, md5(reverse(number)) AS photo) END
   AS corrected`,
  `transform(
     if(digit % 2 = 0, array('issued', 'paid'), array('issued')),
     kind -> struct(kind AS kind, if(kind = 'paid', -code, code) AS amount, md5(concat(kind, number)) AS receipt)
   ) AS steps`,
];

function stepsOf(ticket: Readonly<Record<string, string>>) {
  const digit = Number(ticket["Summons Number"].at(-1));
  const correctedMake = digit === 0 ? null : "FORD";
  const make = digit < 3 ? correctedMake : ticket["Vehicle Make"];
  const amount = Number(ticket["Violation Code"]);
  const issued = { make, kind: "issued", amount };
  return digit % 2 === 0 ? [issued, { make, kind: "paid", amount: -amount }] : [issued];
}

gradeExercise<typeof import("./read-fewer-fields.js")>(import.meta.url, {
  prepare: ({ tickets, outputPath }) =>
    tickets
      .select(...COLUMNS)
      .toDF("number", "make", "color", "code")
      .selectExpr("number", "make", "color", "int(code) AS code", "int(right(number, 1)) AS digit")
      .selectExpr(...EVENT)
      .coalesce(2)
      .write.parquet(outputPath),
  run: ({ amountsByMake }, { spark, outputPath }) => collected(amountsByMake(spark.read.parquet(outputPath))),
  expected(tickets) {
    const groups = groupsOf(tickets.flatMap(stepsOf), ({ make, kind }) => JSON.stringify([make, kind]));
    return [...groups.values()].map((steps) => ({
      ...steps[0],
      amount: steps.reduce((total, { amount }) => total + amount, 0),
    }));
  },
  budget: ({ tickets }) => [atMost.bytesRead(15 * tickets)],
});
