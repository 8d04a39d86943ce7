// The folders and files that one worker sees. Workers share no memory, so each has a tree of its own, and tells the others
// what it has changed. threads.ts sends those changes ahead of each message. So a task sees every file that was there
// when the driver sent it, and the driver sees every file of a task that has reported.
import { forSending, type Content } from "./content.js";

export interface FileEntry {
  content: Content;
  /** In milliseconds since 1970. */
  readonly modified: number;
}

export type Folder = Map<string, Entry>;
export type Entry = Folder | FileEntry;

/** Every path is absolute. */
export type Change =
  | { readonly kind: "write"; readonly path: string; readonly file: FileEntry }
  | { readonly kind: "makeFolder"; readonly path: string }
  | { readonly kind: "remove"; readonly path: string }
  | { readonly kind: "rename"; readonly path: string; readonly to: string };

export const isFolder = (entry: Entry | undefined): entry is Folder => entry instanceof Map;

/** The changes that another worker has not been sent yet. */
export class Outbox {
  private readonly changes = new Set<Change>();
  private readonly lastWrites = new Map<string, Change>();

  add(change: Change): void {
    // A file that is written again, or is removed as a spill is, need not be sent as it was. A rename may have moved it.
    if (change.kind === "rename") this.lastWrites.clear();
    const outdated = this.lastWrites.get(change.path);
    if (outdated) this.changes.delete(outdated);
    if (change.kind === "write") this.lastWrites.set(change.path, change);
    this.changes.add(change);
  }

  take(): Change[] {
    const changes = [...this.changes];
    this.changes.clear();
    this.lastWrites.clear();
    for (const change of changes) {
      if (change.kind === "write") change.file.content = forSending(change.file.content);
    }
    return changes;
  }
}

export class Tree {
  private readonly root: Folder = new Map();
  readonly outboxes = new Set<Outbox>();
  /** The files that are still being written, whose bytes are in no folder yet. */
  readonly unfinished = new Set<{ content: Content }>();

  find(path: string): Entry | undefined {
    let entry: Entry | undefined = this.root;
    for (const name of path.split("/")) {
      if (name !== "") entry = isFolder(entry) ? entry.get(name) : undefined;
    }
    return entry;
  }

  /** Everything below a folder, by its path from there. A folder comes before what it holds. */
  *walk(folder: Folder = this.root, prefix = ""): Iterable<[string, Entry]> {
    for (const [name, entry] of folder) {
      yield [prefix + name, entry];
      if (isFolder(entry)) yield* this.walk(entry, `${prefix}${name}/`);
    }
  }

  /** An outbox for a new worker, which starts with all that the tree holds. */
  newOutbox(): Outbox {
    const outbox = new Outbox();
    for (const [path, entry] of this.walk(this.root, "/"))
      outbox.add(isFolder(entry) ? { kind: "makeFolder", path } : { kind: "write", path, file: entry });
    this.outboxes.add(outbox);
    return outbox;
  }

  /** Makes a change, and notes it for every other worker but the one whose outbox is `source`. */
  apply(change: Change, source?: Outbox): void {
    for (const outbox of this.outboxes) {
      if (outbox !== source) outbox.add(change);
    }
    const { folder, name } = this.placeOf(change.path);
    // A cancelled task may still write into a folder that the driver has removed. Such a file is dropped.
    if (!folder) return;
    switch (change.kind) {
      case "write":
        folder.set(name, change.file);
        return;
      case "makeFolder":
        // Two tasks may make the same folder, and neither may empty it.
        if (!folder.has(name)) folder.set(name, new Map());
        return;
      case "remove":
        folder.delete(name);
        return;
      case "rename": {
        const entry = folder.get(name);
        const target = this.placeOf(change.to);
        folder.delete(name);
        if (entry) target.folder?.set(target.name, entry);
      }
    }
  }

  private placeOf(path: string): { folder?: Folder; name: string } {
    const lastSlash = path.lastIndexOf("/");
    const parent = this.find(path.slice(0, lastSlash));
    return { folder: isFolder(parent) ? parent : undefined, name: path.slice(lastSlash + 1) };
  }
}

export const tree = new Tree();
