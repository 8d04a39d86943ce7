import { closest, distance } from "fastest-levenshtein";
import { WorkbookError } from "./errors.js";

/** The items that answer to a name. When none does, the error suggests the nearest name or lists them all. */
export function choose<Item>(kind: string, name: string, items: Item[], namesOf: (item: Item) => string[]): Item[] {
  // Tab completion gives paths and trailing slashes, in either direction.
  const wanted = name.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "");
  const chosen = items.filter((item) => namesOf(item).includes(wanted));
  if (chosen.length > 0) return chosen;
  if (items.length === 0) throw new WorkbookError(`There is no ${kind} "${name}": this workbook has none.`);

  const mainNames = items.map((item) => namesOf(item)[0]);
  const nearest = closest(wanted, items.flatMap(namesOf));
  const isMisspelling = distance(wanted, nearest) <= wanted.length / 3;
  const guess = isMisspelling ? nearest : mainNames.find((each) => wanted && each.includes(wanted));
  const help = guess ? `Did you mean "${guess}"?` : `Choose from: ${mainNames.join(", ")}.`;
  throw new WorkbookError(`There is no ${kind} "${name}". ${help}`);
}

/** The names a lesson answers to: "02-shuffle", "02" and "shuffle". */
export function topicNames(topic: string): string[] {
  return [topic, ...(/^(\d+)-(.+)$/.exec(topic)?.slice(1) ?? [])];
}
