// Runs the playground's code, and fills the tabs. A run is a row of cells: the set-up, the code, and a cell for each way
// of looking at its last job. SQL needs no compiler, so a reader who writes only SQL never downloads TypeScript.
import { messageOf } from "../../values/errors.js";
import { joined } from "../../workbook/notebooks/notebook.js";
import { assetUrl } from "../assets.js";
import { CellSession, type LiveOutput, type Outcome } from "../cells/session.js";
import { compiler } from "../compiler/index.js";
import type { StatusBar } from "../lesson/status-bar.js";
import type { View } from "../../workbook/playground/course-views.js";
import { PRELUDE, type Language } from "../../workbook/playground/examples.js";
import { Results } from "./results.js";
import { statementsOf } from "./statements.js";
import { JOB_VIEWS, REPLY_TYPE, type Reply, type Step } from "./steps.js";

type Show = (output: LiveOutput) => void;

/** What came of reading a file. */
export interface Opening {
  readonly outcome: "read" | "failed" | "stopped";
  readonly columns: readonly string[];
  /** The engine's warnings and error. It gives each warning only once. */
  readonly notes: readonly string[];
}

export class PlaygroundRunner {
  private readonly session: CellSession;
  private readonly results = new Results((id) => void this.inTurn(() => this.showJob(id)));
  private queue = Promise.resolve("");
  private waiting = 0;
  /** Aborts all the work that has been asked for so far. */
  private stopping = new AbortController();
  /** Tells whether the work whose turn it is has been stopped. */
  private signalOfTurn = this.stopping.signal;
  private isEngineEnded = false;

  constructor(private readonly bar: StatusBar) {
    this.session = new CellSession({
      onProgress: (progress) => bar.showProgress(progress),
      onWarning: (warning) => bar.warn(warning),
      onEnd: () => {
        this.isEngineEnded = true;
        this.results.allowChoosing(false);
      },
    });
  }

  /** Runs code that may use these views. */
  run(language: Language, code: string, views: readonly View[]): Promise<void> {
    return this.runAndShow("Running", async (show) => {
      // TypeScript downloads while the data is generated.
      if (language === "typescript") compiler();
      await this.perform({ kind: "set up", views }, show);
      await (language === "sql" ? this.runSql(code, show) : this.runTypeScript(code, show));
    });
  }

  /** Makes a file's view and shows its first rows. */
  async open(view: View, file: File): Promise<Opening> {
    const { signal } = this.stopping;
    const notes: string[] = [];
    let columns: readonly string[] | undefined;
    this.session.mount(view.path, file);
    await this.runAndShow(`Reading ${view.name}`, async (show) => {
      function showAndNote(output: LiveOutput): void {
        if (output.output_type === "error") notes.push(output.evalue);
        if (output.output_type === "stream") notes.push(joined(output.text));
        show(output);
      }
      await this.perform({ kind: "set up", views: [] }, showAndNote);
      columns = (await this.perform({ kind: "open", view }, showAndNote)).columns;
    });
    if (columns) return { outcome: "read", columns, notes };
    return { outcome: signal.aborted ? "stopped" : "failed", columns: [], notes };
  }

  async stop(): Promise<void> {
    this.isEngineEnded = false;
    await this.abortWith(this.session.stop());
    const ended = " The engine had to be ended, so your settings, views and tables are gone.";
    this.showStatus(`Stopped.${this.isEngineEnded ? ended : ""}`);
  }

  /** Forgets all that earlier runs have set, made and cached. The reader's files stay. */
  async restart(): Promise<void> {
    await this.abortWith(this.session.end());
    this.showStatus("The next run starts a new session");
  }

  private async abortWith(ending: Promise<void> | void): Promise<void> {
    this.stopping.abort();
    this.stopping = new AbortController();
    this.bar.show({ text: "Stopping", isBusy: true });
    await Promise.all([ending, this.queue]);
  }

  private showStatus(text: string): void {
    if (this.waiting === 0) this.bar.show({ text, isBusy: false });
  }

  /** The session runs one cell at a time, so each piece of work waits for those before it. Gives its last status. */
  private inTurn(work: () => Promise<void>): Promise<string> {
    const { signal } = this.stopping;
    this.waiting++;
    this.queue = this.queue.then(async () => {
      this.signalOfTurn = signal;
      try {
        if (!signal.aborted) await work();
        return "Done";
      } catch (error) {
        return messageOf(error);
      } finally {
        this.waiting--;
      }
    });
    return this.queue;
  }

  private async runAndShow(status: string, work: (show: Show) => Promise<void>): Promise<void> {
    const { signal } = this.stopping;
    const lastStatus = await this.inTurn(async () => {
      this.bar.show({ text: status, isBusy: true });
      this.results.listJobs([], "The run has not reached its end.");
      try {
        await work(this.results.begin("result"));
      } catch (error) {
        this.results.finish("result", "The run ended before it showed anything.");
        this.results.select("result");
        throw error;
      }
      this.results.finish("result", "The code has shown nothing. An action, such as await df.show(), shows rows.");
      await this.showLastJob();
    });
    if (!signal.aborted) this.showStatus(lastStatus);
  }

  private async runSql(script: string, show: Show): Promise<void> {
    const statements = statementsOf(script);
    if (statements.length === 0) throw new Error("There is no statement to run");
    for (const { sql, line } of statements) {
      const failure = statements.length > 1 ? `The statement at line ${line} failed` : undefined;
      // With the lines above it left empty, a syntax error names the line that the editor has it on.
      await this.perform({ kind: "sql", sql: "\n".repeat(line - 1) + sql }, show, failure);
    }
  }

  private async runTypeScript(code: string, show: Show): Promise<void> {
    // The last run may have given the prelude's names other values.
    await this.require(() => this.session.run(PRELUDE, show));
    await this.require(() => this.session.run(code, show, { number: 1, earlierCells: [PRELUDE] }));
  }

  private async showLastJob(): Promise<void> {
    const { jobs = [] } = await this.perform({ kind: "list jobs" }, () => undefined);
    this.results.listJobs(jobs, "This run started no job.");
    this.results.allowChoosing(true);
    const last = jobs.at(-1);
    if (last) await this.showJob(last.id);
  }

  private async showJob(id: number): Promise<void> {
    this.results.markJob(id);
    for (const view of JOB_VIEWS) {
      await this.perform({ kind: "show job", id, view }, this.results.begin(view));
      this.results.finish(view, "This job has nothing to show here.");
    }
  }

  private async perform(step: Step, show: Show, failure?: string): Promise<Reply> {
    let reply: Reply = {};
    function onOutput(output: LiveOutput): void {
      if ("data" in output && REPLY_TYPE in output.data) reply = output.data[REPLY_TYPE] as Reply;
      else show(output);
    }
    // A cell's data is provided by the folders that its text names, which the step's paths do.
    const text = JSON.stringify(step);
    const engine = JSON.stringify(assetUrl("live/playground-engine.js"));
    const script = `await (await import(${engine})).perform(${text});`;
    const compiled = { script, declared: [], modules: [], origins: [], isResultShown: false };
    await this.require(() => this.session.run(text, onOutput, { compiled }), failure);
    return reply;
  }

  /** Runs a cell, and unless it runs to its end throws the status to show. */
  private async require(runCell: () => Promise<Outcome>, failure = "Failed"): Promise<void> {
    if (this.signalOfTurn.aborted || (await runCell()) !== "ran") throw new Error(failure);
  }
}
