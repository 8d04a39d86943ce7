// Keeps entries in IndexedDB. Unlike localStorage it has transactions, so a tab can read an entry and replace it
// without another tab writing in between.
import { openDB, type IDBPDatabase } from "idb";
import { EMPTY, isReadable, type Entry } from "./entry.js";

const NAME = "shufflebook-work";
const STORE = "entries";

export type Trouble = "full" | "blocked" | "newer";

class NewerEntryError extends Error {}

/** Why the database failed. */
export function troubleOf(error: unknown): Trouble {
  const { name } = Object(error) as Partial<Error>;
  if (error instanceof NewerEntryError || name === "VersionError") return "newer";
  return name === "QuotaExceededError" ? "full" : "blocked";
}

export class WorkDatabase {
  private connection?: Promise<IDBPDatabase>;

  /** Every stored value by its key, readable or not. */
  async readAll(): Promise<Map<string, unknown>> {
    const { store } = (await this.connect()).transaction(STORE);
    const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
    return new Map(keys.map((key, index) => [key as string, values[index]]));
  }

  /** Replaces an entry in one transaction, and gives the new one. */
  async change(key: string, next: (stored: Entry) => Entry): Promise<Entry> {
    const { store, done } = (await this.connect()).transaction(STORE, "readwrite");
    async function replace(): Promise<Entry> {
      const stored: unknown = (await store.get(key)) ?? EMPTY;
      if (!isReadable(stored)) throw new NewerEntryError();
      const entry = next(stored);
      const isEmpty = entry.text === undefined && entry.copies.length === 0;
      await (isEmpty ? store.delete(key) : store.put(entry, key));
      return entry;
    }
    const [entry] = await Promise.all([replace(), done]);
    return entry;
  }

  /** Opens the database, or opens it again if that has failed or the browser has closed it. */
  private async connect(): Promise<IDBPDatabase> {
    const forget = (): void => {
      this.connection = undefined;
    };
    this.connection ??= openDB(NAME, 1, {
      upgrade: (database) => void database.createObjectStore(STORE),
      // A newer site in another tab cannot upgrade the database while this one holds it open.
      blocking(_current, _wanted, event) {
        (event.target as IDBDatabase).close();
        forget();
      },
      terminated: forget,
    });
    this.connection.catch(forget);
    return this.connection;
  }
}
