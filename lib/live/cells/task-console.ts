import { printOnDriver } from "../../platform/browser/threads.js";
import { routeConsole } from "./console.js";

/** A cell shows no more than this anyway. A task that sent every print would keep the driver from hearing Stop. */
const MOST_PRINTS_A_SECOND = 2000;

/** Sends what a user's function prints in this executor to the driver, and so to the running cell. */
export function printTasksOnDriver(): void {
  let periodStart = 0;
  let prints = 0;
  routeConsole((name, text) => {
    if (performance.now() - periodStart > 1000) {
      periodStart = performance.now();
      prints = 0;
    }
    prints++;
    // The driver's console ends the line again.
    if (prints <= MOST_PRINTS_A_SECOND) printOnDriver(name === "stdout" ? "log" : "error", text.slice(0, -1));
  });
}
