import { Random } from "../../lib/workbook/data/random.js";

/** Repeatable choices. */
export function seededRandom(seed: number) {
  const random = new Random(seed, 0);
  const below = (count: number) => random.below(count);
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  /** From one to `most` different items. */
  const some = <T>(items: readonly T[], most: number) => [
    ...new Set(Array.from({ length: 1 + below(most) }, () => pick(items))),
  ];
  return { below, pick, some };
}
