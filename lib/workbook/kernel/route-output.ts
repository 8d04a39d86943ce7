import { Console } from "node:console";
import { Writable } from "node:stream";
import { currentRun } from "./cell-globals.js";
import type { CellRun } from "./cell-run.js";

/**
 * Sends what is printed to the notebook. The console prints under the cell whose code called it, even when a later cell
 * is running. The process's own streams go to the latest cell, because they also carry what the executors print, and
 * those belong to no cell.
 */
export function routeOutput(latestRun: () => CellRun | undefined): void {
  const toConsole = (name: "stdout" | "stderr"): Writable =>
    new Writable({
      decodeStrings: false,
      write(text: string, _, done): void {
        (currentRun() ?? latestRun())?.output.writeStream(name, text);
        done();
      },
    });
  // Jupyter shows terminal colours, and a kernel that Jupyter started from a terminal uses them.
  const colorMode = process.stdout.isTTY === true;
  Object.assign(console, new Console({ stdout: toConsole("stdout"), stderr: toConsole("stderr"), colorMode }));

  for (const name of ["stdout", "stderr"] as const) {
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      latestRun()?.output.writeStream(name, Buffer.from(chunk).toString());
      const done = rest.find((argument) => typeof argument === "function");
      if (done) process.nextTick(done);
      return true;
    };
  }
}
