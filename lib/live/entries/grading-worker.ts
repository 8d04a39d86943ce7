import { expose } from "comlink";
import { runTests } from "../grading/run-tests.js";
import { provideData } from "../worker/data.js";

const worker = {
  /** Downloads the library and the course's files, which should not count towards an answer's time limit. */
  async load(): Promise<void> {
    await Promise.all([
      provideData("", () => undefined),
      import("../../workbook/harness/index.js"),
      import("../../index.js"),
    ]);
  },
  runTests,
};

export type GradingWorker = typeof worker;

expose(worker);
