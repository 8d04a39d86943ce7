import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import type { Channel } from "./channel.js";
import { CallFailure } from "./failure.js";
import type { ExecuteResponse, Message } from "./messages.js";
import { Backoff } from "./retries.js";

/**
 * The server keeps what it has sent, in case the connection breaks. The client releases those responses each time this
 * many bytes have arrived.
 */
const BYTES_BETWEEN_RELEASES = 2 ** 20;
/** The part of a message that rows may fill. The rest is left for its other fields. */
const SHARE_FOR_ROWS = 0.9;
const MILLISECONDS_AFTER_AN_EMPTY_STREAM = 200;

function startRequest(channel: Channel, operationId: string, plan: Message): Message {
  const preferredArrowChunkSize = Math.floor(channel.address.mostMessageBytes * SHARE_FOR_ROWS);
  const requestOptions = [
    { reattachOptions: { reattachable: true } },
    { resultChunkingOptions: { allowArrowBatchChunking: true, preferredArrowChunkSize } },
  ];
  return { operationId, plan, requestOptions };
}

/**
 * Gives each response of an operation once. Only the server's word that the result is complete ends it: a stream that
 * stops short of that is taken up again after its last response.
 *
 * A write must never run twice, so the plan is sent again only if nothing has come back and the server says that it
 * does not know the operation. A server that has restarted since then refuses the plan, because the request names its
 * old session.
 */
async function* responsesTo(channel: Channel, start: Message, signal: AbortSignal): AsyncIterable<ExecuteResponse> {
  const { operationId } = start;
  const backoff = new Backoff(channel, signal);
  let lastResponseId: string | undefined;
  let hasResponded = false;
  let isSent = false;
  for (;;) {
    const isReattaching: boolean = isSent;
    const responses = isReattaching
      ? channel.stream("ReattachExecute", { operationId, lastResponseId }, signal)
      : channel.stream("ExecutePlan", start, signal);
    isSent = true;
    try {
      let isEmpty = true;
      for await (const response of responses) {
        lastResponseId = response.responseId;
        hasResponded = true;
        isEmpty = false;
        backoff.reset();
        yield response;
        if (response.resultComplete) return;
      }
      backoff.reset();
      if (isEmpty) await setTimeout(MILLISECONDS_AFTER_AN_EMPTY_STREAM);
    } catch (error) {
      const condition = error instanceof CallFailure ? error.status.condition : undefined;
      const isUnknown =
        condition === "INVALID_HANDLE.OPERATION_NOT_FOUND" ||
        (condition === "INVALID_HANDLE.SESSION_NOT_FOUND" && channel.hasSession);
      // The first copy of a plan can reach the server late, after the server has denied having it.
      const isDuplicate = condition === "INVALID_HANDLE.OPERATION_ALREADY_EXISTS" && !isReattaching;
      if (isUnknown && isReattaching && !hasResponded) isSent = false;
      else if (!isDuplicate) await backoff.waitAfter(error);
    }
  }
}

/** Runs a plan and gives its responses. However that ends, the server is told to drop the operation. */
export async function* execute(channel: Channel, plan: Message, signal: AbortSignal): AsyncIterable<ExecuteResponse> {
  const operationId = randomUUID();
  const start = startRequest(channel, operationId, plan);
  let unreleasedBytes = 0;
  let releasing: Promise<unknown> = Promise.resolve();
  try {
    for await (const response of responsesTo(channel, start, signal)) {
      yield response;
      unreleasedBytes += response.arrowBatch?.data?.length ?? 0;
      if (unreleasedBytes < BYTES_BETWEEN_RELEASES) continue;
      unreleasedBytes = 0;
      const releaseUntil = { responseId: response.responseId };
      releasing = Promise.all([releasing, channel.tidy("ReleaseExecute", { operationId, releaseUntil })]);
    }
  } catch (error) {
    throw await channel.explained(error, start, signal);
  } finally {
    if (signal.aborted) await channel.tidy("Interrupt", { operationId, interruptType: "INTERRUPT_TYPE_OPERATION_ID" });
    await Promise.all([releasing, channel.tidy("ReleaseExecute", { operationId, releaseAll: {} })]);
  }
}
