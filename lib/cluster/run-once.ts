/** Work that jobs share, done by the first that needs it. That job may fail or be cancelled, and then it is the next one's turn. */
export class RunOnce<Result> {
  result?: Result;
  private running?: Promise<Result>;

  async get(run: () => Promise<Result>): Promise<Result> {
    while (this.running) await this.running.catch(() => undefined);
    if (this.result) return this.result;
    this.running = run()
      .then((result) => (this.result = result))
      .finally(() => (this.running = undefined));
    return this.running;
  }
}
