// A row group is skipped when the plate lies outside its smallest and largest. In unsorted rows every group spans
// nearly all plates. Sorted, each spans a narrow range, and a lookup reads about one group in each file. The sort comes
// after the coalesce, so that it orders each whole file.

import type { DataFrame } from "shufflebook";

export async function saveForLookups(tickets: DataFrame, path: string): Promise<void> {
  const sorted = tickets.coalesce(4).sortWithinPartitions("Plate ID");
  await sorted.write.option("parquet.block.row.count.limit", 200).parquet(path);
}
