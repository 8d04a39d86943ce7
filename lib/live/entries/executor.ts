// The script of an executor's worker.
import { meetDriver } from "../../platform/browser/threads.js";
import { printTasksOnDriver } from "../cells/task-console.js";

printTasksOnDriver();

// An error in a promise does not reach the driver by itself, which would then wait for ever.
addEventListener("unhandledrejection", ({ reason }) => reportError(reason));

void meetDriver().then(() => import("../../cluster/executor-thread.js"));
