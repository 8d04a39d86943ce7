import { atMost, collected, gradeExercise } from "shufflebook/grader";

const BOOKS = 300;
const FIRST_NUMBER = 7_000_000_000;
const LONG_BOOK = 700;

/** The books are spread over all the tickets, with gaps and overlaps. One in a hundred is far longer than the rest. */
function booksFor(ticketCount: number) {
  const step = Math.floor(ticketCount / BOOKS);
  return Array.from({ length: BOOKS }, (_, book) => {
    const low = FIRST_NUMBER + book * step;
    const length = book % 100 === 50 ? LONG_BOOK : step - 10 + (book % 15);
    return { book, low, high: low + length - 1 };
  });
}

gradeExercise<typeof import("./bin-the-range.js")>(import.meta.url, {
  settings: { "spark.sql.shuffle.partitions": 4 },
  run({ withBooks }, { spark, tickets, ticketRows }) {
    const books = spark.createDataFrame(booksFor(ticketRows.length), "book INT, low LONG, high LONG");
    return collected(withBooks(tickets.selectExpr("bigint(`Summons Number`) number"), books));
  },
  expected(tickets) {
    const numbers = tickets.map((ticket) => Number(ticket["Summons Number"]));
    return booksFor(tickets.length).flatMap(({ book, low, high }) =>
      numbers.filter((number) => number >= low && number <= high).map((number) => ({ number, book })),
    );
  },
  budget: ({ tickets }) => [atMost.joinPairs(5 * tickets), atMost.rowsBroadcast(2000), atMost.recordsShuffled(2000)],
});
