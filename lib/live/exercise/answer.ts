import { exerciseFile } from "../../workbook/grading/exercise.js";
import type { ListedExercise } from "../../workbook/grading/published.js";
import { statusOf, type Result } from "../../workbook/grading/result.js";
import type { Copy, Work } from "../work/index.js";
import { hintsKey, statusKey } from "./keys.js";

/** The last line of every task, which tells a whole file from what an editor holds. */
const END_OF_TASK = "// Grade it with";

/** A reader's work on one exercise. */
export class Answer {
  readonly file: string;

  constructor(
    readonly exercise: ListedExercise,
    private readonly work: Work,
  ) {
    this.file = exerciseFile(exercise);
  }

  get code(): string {
    return this.work.read(this.file) ?? this.exercise.starter;
  }

  get isStarted(): boolean {
    return this.code !== this.exercise.starter;
  }

  get hintsShown(): number {
    return Number(this.work.read(hintsKey(this.file))) || 0;
  }

  /** The earlier versions, from the newest on. */
  get backups(): Copy[] {
    return this.work.copies(this.file).toReversed();
  }

  /** The exercise's file as a clone would have it. */
  get fileText(): string {
    return this.code.includes(END_OF_TASK) ? this.code : this.exercise.task + this.code;
  }

  /** What an editor shows of a file: all but the task, unless the reader has changed that too. */
  codeIn(fileText: string): string {
    const { task } = this.exercise;
    const text = fileText.replaceAll("\r\n", "\n");
    return text.startsWith(task) ? text.slice(task.length) : text;
  }

  /** The starter itself is never stored, so that a reader who has not begun gets a later site's starter. */
  save(code: string): void {
    void this.work.save(this.file, code === this.exercise.starter ? undefined : code);
  }

  /** Calls the listener when the code changes other than by `save`. */
  watch(listener: (code: string) => void): void {
    this.work.watch(this.file, () => listener(this.code));
  }

  showHints(count: number): Promise<void> {
    return this.work.update(hintsKey(this.file), (shown) => String(Math.max(Number(shown) || 0, count)));
  }

  async record(result: Result): Promise<void> {
    // The starter has no status, and an answer may have been reset while it was graded.
    const status = result.untouched || !this.isStarted ? undefined : statusOf(result);
    await this.work.update(statusKey(this.file), () => status);
  }

  /** Puts the starter back and starts the hints afresh. The reader's version becomes a backup. */
  async reset(): Promise<void> {
    const forgetHints = this.work.update(hintsKey(this.file), () => undefined);
    await Promise.all([this.work.replace(this.file, undefined, "reset"), this.forgetStatus(), forgetHints]);
  }

  async import(code: string): Promise<void> {
    await Promise.all([this.work.replace(this.file, code, "import"), this.forgetStatus()]);
  }

  async restore(backup: Copy): Promise<void> {
    await Promise.all([this.work.restore(this.file, backup), this.forgetStatus()]);
  }

  discard(backup: Copy): Promise<void> {
    return this.work.discard(this.file, backup);
  }

  private forgetStatus(): Promise<void> {
    return this.work.update(statusKey(this.file), () => undefined);
  }
}
