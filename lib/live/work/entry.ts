// The stored form of one piece of a reader's work. A change to it needs a new version, and `isReadable` and its
// callers must go on opening the older ones.

export const VERSION = 1;

/** Why a text was set aside: another tab saved over it, or a reset, an import or a restored copy took its place. */
export type Reason = "conflict" | "reset" | "import" | "restore";

export interface Copy {
  readonly text: string;
  readonly reason: Reason;
  /** When it was set aside, in milliseconds since 1970. */
  readonly keptAt: number;
}

export interface Entry {
  readonly version: typeof VERSION;
  /** Missing once the work has been removed, while its copies remain. */
  readonly text?: string;
  /** The earlier texts that were kept, from the oldest on. */
  readonly copies: readonly Copy[];
}

export const EMPTY: Entry = { version: VERSION, copies: [] };

/** Whether this version of the site knows the form of a stored value. Any other value must be left as it is. */
export function isReadable(stored: unknown): stored is Entry {
  const { version, text = "", copies } = Object(stored) as Partial<Entry>;
  return version === VERSION && typeof text === "string" && Array.isArray(copies);
}

/** The entry with a new text. With a reason, the old text is kept as a copy. */
export function withText(entry: Entry, text: string | undefined, reason?: Reason): Entry {
  const old = entry.text;
  if (reason === undefined || old === undefined || old === text) return { ...entry, text };
  const others = entry.copies.filter((copy) => copy.text !== old);
  return { ...entry, text, copies: [...others, { text: old, reason, keptAt: Date.now() }] };
}

export function withoutCopy(entry: Entry, { text }: Copy): Entry {
  return { ...entry, copies: entry.copies.filter((copy) => copy.text !== text) };
}
