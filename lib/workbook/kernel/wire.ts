// Jupyter's wire format: routing frames, a delimiter, a signature, then header, parent, metadata and content as JSON.
import { createHmac, randomUUID } from "node:crypto";

const DELIMITER = "<IDS|MSG>";

export interface Message {
  type: string;
  /** The id of the request that it answers. */
  parentId: string | undefined;
  content: Record<string, unknown>;
}

export function encodeRequest(key: string, id: string, type: string, content: object): string[] {
  const date = new Date().toISOString();
  const header = { msg_id: id, msg_type: type, session: randomUUID(), username: "shufflebook", version: "5.3", date };
  const parts = [header, {}, {}, content].map((part) => JSON.stringify(part));
  return [DELIMITER, createHmac("sha256", key).update(parts.join("")).digest("hex"), ...parts];
}

export function decodeMessage(frames: Buffer[]): Message {
  const first = frames.findIndex((frame) => frame.toString() === DELIMITER) + 2;
  const [header, parent, , content] = frames.slice(first, first + 4).map((frame) => JSON.parse(frame.toString()));
  return { type: header.msg_type, parentId: parent.msg_id, content };
}
