// The nested events: for one ticket in twenty, the whole record that a ticketing device and the back office would keep.
import { fileSystem, join } from "#platform";
import { draftOf } from "./drafts.js";
import { drawn, withFines, withTickets } from "./fined-tickets.js";
import type { DerivedOptions } from "./generator.js";

const TICKETS_PER_EVENT = 20;

/** SQL for one of the choices, which depends only on the ticket. */
function oneOf(purpose: string, ...choices: string[]): string {
  const literals = choices.map((choice) => `'${choice}'`).join(", ");
  return `elt(1 + ${drawn(purpose, choices.length)}, ${literals})`;
}

/** SQL for an array of those elements that are not null. */
const arrayOf = (...elements: string[]): string => `array_compact(array(${elements.join(", ")}))`;

/** SQL for an element of `steps`, which is null unless the condition holds. */
function step(kind: string, condition: string, day: string, amount: string): string {
  const fields = `'kind', '${kind}', 'day', ${day}, 'amount', CAST(${amount} AS DECIMAL(7,2))`;
  return `if(${condition}, named_struct(${fields}), NULL)`;
}

const unpaidAfter = (days: number): string => `coalesce(days_to_pay > ${days}, true)`;

// The amounts of a paid ticket's steps add up to zero.
const STEPS = arrayOf(
  step("issued", "true", "0", "base_fine"),
  step("viewed", `${drawn("viewed", 3)} > 0`, "0", "0"),
  step("disputed", `${unpaidAfter(7)} AND ${drawn("disputed", 8)} = 0`, "7", "0"),
  step("reminded", unpaidAfter(14), "14", "0"),
  step("reminded", unpaidAfter(28), "28", "0"),
  step("penalty", "penalty > 0", "days_to_pay", "penalty"),
  step("paid", "days_to_pay IS NOT NULL", "days_to_pay", "-amount"),
);

function tag(key: string, condition: string, value: string): string {
  return `if(${condition}, named_struct('key', '${key}', 'value', ${value}), NULL)`;
}

const TAGS = arrayOf(
  tag("weather", "true", oneOf("weather", "clear", "clear", "clear", "cloudy", "cloudy", "rain", "fog")),
  tag("channel", "days_to_pay IS NOT NULL", oneOf("channel", "web", "web", "app", "mail", "counter")),
  tag("permit", `${drawn("has permit", 20)} = 0`, oneOf("permit", "resident", "disabled", "press")),
  tag("towed", `${drawn("towed", 50)} = 0`, "'yes'"),
);

const COLUMNS = [
  "summons",
  "date AS issued",
  "minute",
  "struct(code, description, category) AS violation",
  "struct(plate, state, plate_type, make, color, model_year) AS vehicle",
  `struct(precinct, county, street, house_number,
     struct((4055000 + ${drawn("lat", 35_000)}) / 1e5 AS lat, (${drawn("lon", 30_000)} - 7405000) / 1e5 AS lon) AS position
   ) AS place`,
  `struct(if(by_camera, 'camera', 'handheld') AS kind, md5(string(${drawn("device", 3000)})) AS serial) AS device`,
  `${STEPS} AS steps`,
  `map_from_entries(${TAGS}) AS tags`,
];

/** Writes events.json in `directory`, with one event a line. The same tickets give the same bytes. */
export async function generateEvents({ tickets, directory, onProgress }: DerivedOptions): Promise<void> {
  const path = join(directory, "events.json");
  fileSystem.makeFolders(directory);
  const draft = draftOf(path);
  try {
    await withTickets(tickets, async (spark, allTickets) => {
      const chosen = allTickets.filter(`summons % ${TICKETS_PER_EVENT} = 0`);
      await withFines(spark, chosen)
        .repartition(1)
        .sortWithinPartitions("summons")
        .selectExpr(...COLUMNS)
        .write.json(draft);
    });
    const [part] = fileSystem.list(draft).filter((name) => name.endsWith(".json"));
    fileSystem.rename(join(draft, part), path);
  } finally {
    fileSystem.removeTree(draft);
  }
  onProgress?.(1);
}
