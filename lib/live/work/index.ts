import { Work } from "./work.js";

export type { Copy } from "./entry.js";
export type { Work };

let opened: Promise<Work> | undefined;

/** The page's one store of work. It never rejects: where nothing can be stored it warns, and keeps work in memory. */
export function openWork(): Promise<Work> {
  opened ??= new Work().open();
  return opened;
}
