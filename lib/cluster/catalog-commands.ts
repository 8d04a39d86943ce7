import type { Catalog } from "../sources/catalog.js";
import type { TableSummary } from "./backend.js";
import type { CacheManager } from "./cache/cache-manager.js";

export function listTables(catalog: Catalog): TableSummary[] {
  // Another process may drop a table between the listing and the look at its entry.
  return catalog.names().flatMap((name): TableSummary[] => {
    const entry = catalog.find(name);
    return entry ? [{ name, tableType: entry.location ? "EXTERNAL" : "MANAGED" }] : [];
  });
}

/** Drops a table, and refreshes the caches that were made from its files. */
export async function dropTable(name: string, catalog: Catalog, cache: CacheManager): Promise<void> {
  await cache.settle();
  catalog.drop(name);
  cache.refresh(catalog.folderOf(name));
  await cache.settle();
}
