import { threads } from "#platform";
import { encodeBlock } from "../columns/block.js";
import { forgetBroadcast } from "../operators/function-context.js";
import { BlockStore, type HeldBlock, type MemoryLimits } from "./cache/block-store.js";
import type { Handover } from "./executor.js";
import { runTask } from "./run-task.js";
import type { Request, StageSpec } from "./task.js";

// An executor's whole life: take a request, do it, answer.

const driver = threads.driverLink();
const { limits, inherited } = driver.startData as { limits: MemoryLimits; inherited: HeldBlock[] };
// The list is emptied, because the start data lives as long as the thread and would keep evicted blocks alive.
const store = new BlockStore(limits, inherited.splice(0));
const stages = new Map<number, StageSpec>();

/** The answer, and the blocks in it, which move to the driver without being copied. */
async function answer(request: Request): Promise<{ reply?: unknown; blocks?: unknown }> {
  switch (request.kind) {
    case "task": {
      if (request.stage) stages.set(request.stageId, request.stage);
      const stage = stages.get(request.stageId) as StageSpec;
      const reply = await runTask(stage, request.task, store);
      return { reply, blocks: stage.sink.kind === "collect" ? reply.result : undefined };
    }
    case "fetch": {
      const blocks = store.held(request.key)?.map(encodeBlock);
      return { reply: blocks, blocks };
    }
    case "cancelStage":
      stages.get(request.stageId)?.cancelled.fill(1);
      return {};
    case "forgetStage":
      stages.delete(request.stageId);
      return {};
    case "forgetBroadcast":
      forgetBroadcast(request.broadcastId);
      return {};
    case "unpersist":
      store.unpersist(request.storedId);
      return {};
  }
}

driver.beforeStop(() => {
  const handover: Handover = { blocks: store.heldBlocks, updates: store.updates };
  driver.send({ handover });
});

driver.onMessage(async (message) => {
  const { id, request } = message as { id: number; request: Request };
  const { reply, blocks = [] } = await answer(request);
  const buffers = (blocks as Uint8Array<ArrayBuffer>[]).map(({ buffer }) => buffer);
  driver.send({ id, reply }, buffers);
});
