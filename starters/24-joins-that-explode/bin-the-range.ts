// Tickets are torn from books. Each of the 300 books holds the numbers from `low` to `high`, both included, and most
// hold a few dozen. This finds each ticket's book. Some tickets are in no book, and some, by a misprint, in two.
//
// Return the same rows, with joins that try at most five pairs of rows for each ticket. Broadcast at most 2,000 rows,
// and shuffle at most 2,000.
//
// Grade it with: npm run grade -- bin-the-range

import { F, type DataFrame } from "shufflebook";

export function withBooks(tickets: DataFrame, books: DataFrame): DataFrame {
  return tickets.join(books, F.expr("number BETWEEN low AND high")).select("number", "book");
}
