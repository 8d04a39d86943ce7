// The bin gives the join a key. A ticket is in one bin, and a book is copied to every bin that it touches, so each
// match is found just once. With bins about as wide as a book, there are few copies and few pairs to try. The range is
// still tested, since a ticket can share a bin with a book that does not hold it.

import { F, type Column, type DataFrame } from "shufflebook";

const WIDTH = 40;

const binOf = (column: string): Column => F.floor(F.col(column).divide(WIDTH));

export function withBooks(tickets: DataFrame, books: DataFrame): DataFrame {
  const copies = books.withColumn("bin", F.explode(F.sequence(binOf("low"), binOf("high"))));
  return tickets
    .withColumn("bin", binOf("number"))
    .join(copies, "bin")
    .filter("number BETWEEN low AND high")
    .select("number", "book");
}
