// Each message has a column `body`, with a JSON object such as {"number": "7000000001", "state": "NY", "make": "FORD",
// "street": "Broadway", "code": 21}. A member may be missing. This gives four values for each of New York's cars.
//
// Return the same rows, with no more JSON texts parsed than there are messages, and with no UDF.
//
// Grade it with: npm run grade -- parse-it-once

import { F, type DataFrame } from "shufflebook";

const member = (name: string) => F.get_json_object("body", `$.${name}`);

export function newYorkTickets(messages: DataFrame): DataFrame {
  return messages
    .filter(member("state").equalTo("NY"))
    .select(
      member("number").alias("number"),
      member("make").alias("make"),
      member("street").alias("street"),
      member("code").cast("int").alias("code"),
    );
}
