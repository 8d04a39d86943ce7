import type { Backend, TableSummary } from "../cluster/backend.js";
import { tableNamed } from "../sources/catalog.js";
import { requireText } from "./arguments.js";
import type { DataFrame } from "./data-frame.js";
import { StorageLevel, type StorageLevelName } from "./storage-level.js";

/** A server has several databases, and judges names for itself. */
export function checkedTableName(name: string, isRemote: boolean): string {
  const text = requireText(name, "A table's name");
  return isRemote ? text : tableNamed(text);
}

/** `spark.catalog`: the tables that `saveAsTable` has put under `spark.sql.warehouse.dir`. */
export class Catalog {
  /** @internal */
  constructor(
    private readonly backend: Backend,
    private readonly table: (name: string) => DataFrame,
  ) {}

  listTables(): Promise<TableSummary[]> {
    return this.backend.tables();
  }

  async tableExists(name: string): Promise<boolean> {
    return this.backend.tableExists(checkedTableName(name, !!this.backend.remote));
  }

  /** Deletes the table, and its files unless it was saved with a `path`. */
  async dropTable(name: string, ifExists = false): Promise<void> {
    if (!ifExists || (await this.tableExists(name)))
      await this.backend.dropTable(checkedTableName(name, !!this.backend.remote));
  }

  async cacheTable(name: string, level?: StorageLevel | StorageLevelName): Promise<void> {
    await this.table(name).persist(level).schema();
  }

  async uncacheTable(name: string): Promise<void> {
    await this.table(name).unpersist().schema();
  }

  async isCached(name: string): Promise<boolean> {
    return (await this.table(name).storageLevel()) !== StorageLevel.NONE;
  }

  /** Unpersists everything. */
  clearCache(): void {
    this.backend.clearCache();
  }
}
