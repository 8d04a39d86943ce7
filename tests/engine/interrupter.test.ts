import { once } from "node:events";
import { Session } from "node:inspector";
import { Worker } from "node:worker_threads";
import { expect, test, vi } from "vitest";
import { interrupt } from "../../lib/platform/node/interrupter.js";

/** Interrupts a new thread, at once or when it is in its endless loop, and gives what the thread sent in reply. */
async function replyOf(name, { waitsForLoop }) {
  const source = 'globalThis.port = require("node:worker_threads").parentPort; port.postMessage("ready"); for (;;);';
  const worker = new Worker(source, { eval: true, execArgv: [] });
  const replies = [];
  worker.on("message", (message) => replies.push(message));
  if (waitsForLoop) await once(worker, "message");
  interrupt(worker, { expression: `port.postMessage("${name}")`, onDone: () => void worker.terminate() });
  await once(worker, "exit");
  return replies.at(-1);
}

test("threads that are stopped together each answer, and the workers are listed only before any of them ends", async () => {
  const post = vi.spyOn(Session.prototype, "post");
  for (const names of [
    ["a", "b", "c"],
    ["d", "e"],
  ])
    expect(await Promise.all(names.map((name) => replyOf(name, { waitsForLoop: true })))).toEqual(names);
  // Listing the workers while one of them ends crashes Node.
  expect(post.mock.calls.filter(([method]) => method === "NodeWorker.enable")).toHaveLength(1);
});

test("a thread that is still starting is stopped too", async () => {
  await expect(replyOf("early", { waitsForLoop: false })).resolves.toBeOneOf([undefined, "ready", "early"]);
});
