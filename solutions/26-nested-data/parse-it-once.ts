// json_tuple gives all five values from one pass. It is a generator, so the filter stays above it, where a filter on a
// from_json column would get its own copy of the parse. Its values are all strings, so the code needs its cast.

import { F, type DataFrame } from "shufflebook";

const MEMBERS = ["number", "state", "make", "street", "code"];

export function newYorkTickets(messages: DataFrame): DataFrame {
  return messages
    .select(F.json_tuple("body", ...MEMBERS))
    .toDF(...MEMBERS)
    .filter("state = 'NY'")
    .select("number", "make", "street", F.col("code").cast("int").alias("code"));
}
