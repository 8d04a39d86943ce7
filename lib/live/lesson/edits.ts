// A reader's edits of a lesson, in the store of their work. A cell is known by its id in the notebook, so its edit
// follows it when a new release adds or moves cells. The lesson's own code is stored beside each edit, which shows when
// a release has changed that code.
import type { Copy, Work } from "../work/index.js";

const keyPrefix = (path: string): string => `${path}, cell `;

/** The edited code of a lesson's cells, by their ids. Some may be of cells that the lesson no longer has. */
export function editsOf(work: Work, path: string): Map<string, string> {
  const prefix = keyPrefix(path);
  return new Map(work.keys(prefix).map((key) => [key.slice(prefix.length), work.read(key) ?? ""]));
}

export class CellEdit {
  private readonly key: string;
  private readonly originalKey: string;

  constructor(
    private readonly work: Work,
    path: string,
    id: string,
    /** The cell's code in this release of the lesson. */
    readonly original: string,
  ) {
    this.key = keyPrefix(path) + id;
    this.originalKey = `originals/${this.key}`;
  }

  get code(): string {
    return this.work.read(this.key) ?? this.original;
  }

  get isEdited(): boolean {
    return this.code !== this.original;
  }

  /** Whether the lesson's code has changed since the reader edited it. */
  get isOutdated(): boolean {
    return this.isEdited && (this.work.read(this.originalKey) ?? this.original) !== this.original;
  }

  get canUndoReset(): boolean {
    return !this.isEdited && this.lastReset() !== undefined;
  }

  save(code: string): void {
    if (!this.isEdited) this.acceptOriginal();
    void this.work.save(this.key, code === this.original ? undefined : code);
  }

  /** Notes that the reader has seen the lesson's present code. */
  acceptOriginal(): void {
    void this.work.update(this.originalKey, () => this.original);
  }

  /** Goes back to the lesson's code. The store keeps the edit, for `undoReset`. */
  reset(): void {
    if (this.isEdited) void this.work.replace(this.key, undefined, "reset");
  }

  undoReset(): void {
    const copy = this.lastReset();
    if (copy && !this.isEdited) void this.work.restore(this.key, copy);
  }

  /** Calls the listener when a reset, an undo or another tab changes the code. */
  watch(listener: () => void): void {
    this.work.watch(this.key, listener);
  }

  private lastReset(): Copy | undefined {
    return this.work.copies(this.key).findLast(({ reason }) => reason === "reset");
  }
}
