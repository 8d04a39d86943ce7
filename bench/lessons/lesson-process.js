// Runs one lesson's program, and sends its times to the parent. The arguments are the program's URL and the runs.
import { sendMessage } from "execa";
import { recording, SparkSession } from "./library.js";

const [program, runs] = process.argv.slice(2);
recording.runs = Number(runs);

let message;
try {
  await import(program);
  message = recording.result;
} catch (error) {
  message = { error: String(error?.message ?? error) };
}
// A server keeps a session's caches until it is stopped, and they would crowd the next lesson.
await SparkSession.getActiveSession()?.stop();
await sendMessage(message);
// The lesson may have left a database or a second session open.
process.exit(0);
