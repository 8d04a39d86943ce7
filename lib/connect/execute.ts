import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import type { SparkError } from "../values/errors.js";
import type { Channel } from "./channel.js";
import type { ExecuteResponse, Message } from "./messages.js";

const MILLISECONDS_TO_RESUME = 10_000;
const MILLISECONDS_BETWEEN_TRIES = 200;
export const MILLISECONDS_TO_TIDY = 3000;

/**
 * Runs a plan, and gives every response once. Only the server's word that the result is complete ends it: a stream that stops
 * short of that is taken up again after its last response. The plan itself is sent again only if the server never got it.
 */
export async function* execute(channel: Channel, plan: Message, signal: AbortSignal): AsyncIterable<ExecuteResponse> {
  const operationId = randomUUID();
  const start = { operationId, plan, requestOptions: [{ reattachOptions: { reattachable: true } }] };
  let lastResponseId: string | undefined;
  let [isSent, brokenSince] = [false, Infinity];
  try {
    for (;;) {
      const responses = isSent
        ? channel.stream("ReattachExecute", { operationId, lastResponseId }, signal)
        : channel.stream("ExecutePlan", start, signal);
      isSent = true;
      try {
        for await (const response of responses) {
          [lastResponseId, brokenSince] = [response.responseId, Infinity];
          yield response;
          if (response.resultComplete) return;
        }
        brokenSince = Infinity;
      } catch (error) {
        const { condition } = error as SparkError;
        if (condition === "INVALID_HANDLE.OPERATION_NOT_FOUND" && lastResponseId === undefined) isSent = false;
        else if (condition !== "CONNECTION_FAILED") throw error;
        brokenSince = Math.min(brokenSince, Date.now());
        if (Date.now() - brokenSince > MILLISECONDS_TO_RESUME) throw error;
      }
      await setTimeout(MILLISECONDS_BETWEEN_TRIES);
    }
  } finally {
    // If these fail, the server drops the operation by itself after a while.
    const tidy = (method: "Interrupt" | "ReleaseExecute", request: Message): Promise<unknown> =>
      channel.call(method, { operationId, ...request }, { milliseconds: MILLISECONDS_TO_TIDY }).catch(() => undefined);
    if (signal.aborted) await tidy("Interrupt", { interruptType: "INTERRUPT_TYPE_OPERATION_ID" });
    await tidy("ReleaseExecute", { releaseAll: {} });
  }
}
