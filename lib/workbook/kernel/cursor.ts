// Shift+Tab and Tab: help and completion at the cursor.
import { positionsToInspect, withPublicName } from "./inspection.js";
import { ts, type CursorRequest, type Handler } from "./tslab.js";

/** Jupyter counts a cursor's position in characters, and JavaScript counts an emoji as two. */
const toUnits = (code: string, characters: number): number => [...code].slice(0, characters).join("").length;
const toCharacters = (code: string, units: number): number => [...code.slice(0, units)].length;

function underPublicName<Reply extends { readonly data: Readonly<Record<string, string>> }>(reply: Reply): Reply {
  return { ...reply, data: { "text/plain": withPublicName(reply.data["text/plain"]) } };
}

/** Makes tslab's handler give help inside a call's brackets, and count positions as Jupyter does. */
export function improveCursorHelp(handler: Handler): void {
  const inspect = handler.handleInspect.bind(handler);
  const complete = handler.handleComplete.bind(handler);

  handler.handleInspect = ({ code, cursor_pos }: CursorRequest) => {
    const cursor = toUnits(code, cursor_pos);
    for (const position of positionsToInspect(ts, code, cursor)) {
      const reply = inspect({ code, cursor_pos: position });
      if (reply.found) return underPublicName(reply);
    }
    return inspect({ code, cursor_pos: cursor });
  };

  handler.handleComplete = ({ code, cursor_pos }: CursorRequest) => {
    const reply = complete({ code, cursor_pos: toUnits(code, cursor_pos) });
    return {
      ...reply,
      cursor_start: toCharacters(code, reply.cursor_start),
      cursor_end: toCharacters(code, reply.cursor_end),
    };
  };
}
