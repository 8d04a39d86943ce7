/**
 * Work that several jobs need, done by the first of them. If that job fails or is cancelled, the next one does the
 * work.
 */
export class RunOnce<Result> {
  result?: Result;
  private running?: Promise<Result>;

  async get(run: () => Promise<Result>): Promise<Result> {
    while (this.running) await this.running.catch(() => undefined);
    if (this.result) return this.result;
    this.running = run();
    try {
      this.result = await this.running;
      return this.result;
    } finally {
      this.running = undefined;
    }
  }
}
