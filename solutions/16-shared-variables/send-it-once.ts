// A broadcast is unpacked once in each executor, where a plain value is unpacked for each task. Making it a Set also
// turns each search into one lookup.

import type { RDD } from "shufflebook";

export function countWatched(plates: RDD<string>, watchList: string[]): Promise<number> {
  const watched = plates.context.broadcast(new Set(watchList));
  return plates.filter((plate, { watched }) => watched.value.has(plate), { watched }).count();
}
