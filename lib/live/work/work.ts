// A reader's work: texts by key, kept in the browser and shared by its tabs.
//
// A tab holds every entry in memory, so reading never waits, and a change shows at once. The change then waits in a
// list until the database has taken it. If the database is full or blocked it stays in that list, so the page works on.
//
// A tab also remembers the text that it last handed to its editor: the base of its edits. A save that finds some other
// text in the database has met another tab's work, which the reader has not seen here, and keeps that as a copy.
import { troubleOf, WorkDatabase, type Trouble } from "./database.js";
import { EMPTY, isReadable, withoutCopy, withText, type Copy, type Entry, type Reason } from "./entry.js";
import { showConflicts, showTrouble } from "./notices.js";

type Change = (entry: Entry) => Entry;
type Listener = (text: string | undefined) => void;

export class Work {
  private readonly database = new WorkDatabase();
  private readonly otherTabs = new BroadcastChannel("shufflebook-work");
  private readonly stored = new Map<string, Entry>();
  /** The keys whose stored values are from a newer site. */
  private readonly unreadable = new Set<string>();
  private readonly unsaved = new Map<string, Change[]>();
  /** The base of this tab's edits, for each key that the page has used. */
  private readonly bases = new Map<string, string | undefined>();
  private readonly listeners = new Map<string, Set<Listener>>();
  private readonly anyListeners = new Set<() => void>();
  private trouble?: Trouble;
  private queue = Promise.resolve();

  async open(): Promise<this> {
    const refresh = (): Promise<void> => this.inTurn(() => this.load());
    this.otherTabs.addEventListener("message", refresh);
    // A tab that was frozen, or kept for the Back button, may have missed messages.
    document.addEventListener("visibilitychange", refresh);
    addEventListener("beforeunload", (event) => {
      const wouldBeLost = (key: string): boolean => this.entry(key).text !== this.stored.get(key)?.text;
      if ([...this.unsaved.keys()].some(wouldBeLost)) event.preventDefault();
    });
    await refresh();
    return this;
  }

  /** The text under a key, or undefined if there is none. */
  read(key: string): string | undefined {
    const { text } = this.entry(key);
    if (!this.bases.has(key)) {
      this.bases.set(key, text);
      if (this.unreadable.has(key) || this.copies(key).length > 0) this.showNotices();
    }
    return text;
  }

  /** The keys that have a text and start with the prefix. */
  keys(prefix = ""): string[] {
    const all = new Set([...this.stored.keys(), ...this.unsaved.keys()]);
    return [...all].filter((key) => key.startsWith(prefix) && this.entry(key).text !== undefined).sort();
  }

  /** The earlier texts that were kept under a key, from the oldest on. */
  copies(key: string): readonly Copy[] {
    return this.entry(key).copies;
  }

  /** Saves an editor's text. It is cheap enough to call at each keystroke, and never rejects. */
  save(key: string, text: string | undefined): Promise<void> {
    const current = this.read(key);
    const base = this.bases.get(key);
    this.bases.set(key, text);
    if (text === current) return this.queue;
    return this.change(key, (entry) => withText(entry, text, entry.text === base ? undefined : "conflict"));
  }

  remove(key: string): Promise<void> {
    return this.save(key, undefined);
  }

  /** Puts a text in place of whatever is there, which is kept as a copy. The key's watchers are told. */
  replace(key: string, text: string | undefined, reason: Reason): Promise<void> {
    return this.changeAndTell(key, (entry) => withText(entry, text, reason));
  }

  /** Changes a fact, such as a count, from its latest value in any tab. Facts have no conflicts. */
  update(key: string, next: (text: string | undefined) => string | undefined): Promise<void> {
    return this.changeAndTell(key, (entry) => withText(entry, next(entry.text)));
  }

  /** Swaps a copy and the current text. */
  restore(key: string, copy: Copy): Promise<void> {
    const reason = copy.reason === "conflict" ? "conflict" : "restore";
    return this.changeAndTell(key, (entry) => withText(withoutCopy(entry, copy), copy.text, reason));
  }

  discard(key: string, copy: Copy): Promise<void> {
    return this.change(key, (entry) => withoutCopy(entry, copy));
  }

  /**
   * Calls the listener when something other than this tab's `save` or `remove` changes a text. An editor must then
   * show the new text. Gives the function that stops watching.
   */
  watch(key: string, listener: Listener): () => void {
    this.read(key);
    const listeners = this.listeners.get(key) ?? new Set();
    this.listeners.set(key, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  /** Calls the listener after any change, from any tab. */
  watchAll(listener: () => void): void {
    this.anyListeners.add(listener);
  }

  private entry(key: string): Entry {
    const changes = this.unsaved.get(key) ?? [];
    return changes.reduce((entry, change) => change(entry), this.stored.get(key) ?? EMPTY);
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(step).catch(reportError);
    return this.queue;
  }

  private change(key: string, change: Change): Promise<void> {
    this.unsaved.set(key, [...(this.unsaved.get(key) ?? []), change]);
    return this.inTurn(() => this.flush());
  }

  private changeAndTell(key: string, change: Change): Promise<void> {
    const saving = this.change(key, change);
    this.tellWatchers(key);
    return saving;
  }

  /** Writes every change that waits, which includes those that failed before. */
  private async flush(): Promise<void> {
    if (this.unsaved.size === 0) return;
    this.trouble = undefined;
    for (const [key, changes] of [...this.unsaved]) {
      try {
        const applyAll: Change = (stored) => changes.reduce((entry, change) => change(entry), stored);
        this.stored.set(key, await this.database.change(key, applyAll));
        const later = this.unsaved.get(key)?.slice(changes.length) ?? [];
        if (later.length > 0) this.unsaved.set(key, later);
        else this.unsaved.delete(key);
        this.otherTabs.postMessage(key);
      } catch (error) {
        this.trouble = troubleOf(error);
      }
    }
    this.announce();
  }

  private async load(): Promise<void> {
    try {
      const values = await this.database.readAll();
      this.stored.clear();
      this.unreadable.clear();
      for (const [key, value] of values) {
        if (isReadable(value)) this.stored.set(key, value);
        else this.unreadable.add(key);
      }
    } catch (error) {
      this.trouble = troubleOf(error);
    }
    this.announce();
  }

  private tellWatchers(key: string): void {
    const listeners = [...(this.listeners.get(key) ?? [])];
    if (listeners.length === 0) return;
    const { text } = this.entry(key);
    if (text === this.bases.get(key)) return;
    this.bases.set(key, text);
    for (const listener of listeners) listener(text);
  }

  private announce(): void {
    // An editor keeps its text if a newer site has taken over its entry.
    for (const key of this.listeners.keys()) if (!this.unreadable.has(key)) this.tellWatchers(key);
    for (const listener of this.anyListeners) listener();
    this.showNotices();
  }

  private showNotices(): void {
    const keys = [...this.bases.keys()];
    showTrouble(this.trouble ?? (keys.some((key) => this.unreadable.has(key)) ? "newer" : undefined));
    const conflictsAt = (key: string): Copy[] => this.copies(key).filter(({ reason }) => reason === "conflict");
    showConflicts(
      keys.flatMap((key) =>
        conflictsAt(key).map((copy) => ({
          key,
          text: copy.text,
          swap: () => void this.restore(key, copy),
          discard: () => void this.discard(key, copy),
        })),
      ),
    );
  }
}
