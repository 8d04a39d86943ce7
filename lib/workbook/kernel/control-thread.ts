// The thread that listens on Jupyter's control socket. Windows has no signal for the stop button, so there Jupyter
// sends an interrupt_request instead, and it has to be heard while a cell keeps the kernel's own thread busy.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { Router } from "zeromq";
import type { ControlThreadData } from "./control-socket.js";
import { press, reportIfUnnoticed } from "./stop-press.js";
import { decodeMessage, encodeReply, isSignedWith } from "./wire.js";

const { address, key, button, isClosed } = workerData as ControlThreadData;
const kernel = parentPort as MessagePort;
const socket = new Router({ sendTimeout: 0, sendHighWaterMark: 0 });

async function interrupt(request: Buffer[]): Promise<void> {
  press(button);
  // A busy kernel sees the flag at its next stop point. An idle one is woken by this message.
  kernel.postMessage(request);
  await socket.send(encodeReply(key, request, "interrupt_reply", { status: "ok" }));
  reportIfUnnoticed(button);
}

// The kernel answers every other request, and sends null when it shuts down.
kernel.on("message", (reply: (Uint8Array | string)[] | null) => {
  if (reply) void socket.send(reply);
  else socket.close();
});

await socket.bind(address);
kernel.postMessage(null);

for await (const frames of socket) {
  if (!isSignedWith(key, frames)) continue;
  if (decodeMessage(frames).type === "interrupt_request") await interrupt(frames);
  else kernel.postMessage(frames);
}
kernel.close();
Atomics.store(isClosed, 0, 1);
Atomics.notify(isClosed, 0);
