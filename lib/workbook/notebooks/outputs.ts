import type { ErrorReport } from "../kernel/traceback.js";
import type { Message } from "../kernel/wire.js";
import { type CellOutput, joined, lines } from "./notebook.js";

/** Turns what a kernel publishes into stored outputs, as JupyterLab does. One collector serves a whole notebook. */
export class OutputCollector {
  /** A later message, even from a later cell, may redraw a display that has an id. */
  private readonly displays = new Map<string, { data: Record<string, unknown> }>();

  collect(messages: Message[]): CellOutput[] {
    const outputs: CellOutput[] = [];
    for (const { type, content } of messages) {
      const displayId = (content.transient as { display_id?: string } | undefined)?.display_id;
      const data = content.data as Record<string, unknown>;
      const last = outputs.at(-1);
      if (type === "stream") {
        if (last?.output_type === "stream" && last.name === content.name) last.text = joined(last.text) + content.text;
        else outputs.push({ name: String(content.name), output_type: "stream", text: String(content.text) });
      } else if (type === "display_data") {
        const output = { data, metadata: {}, output_type: "display_data" as const };
        if (displayId) this.displays.set(displayId, output);
        outputs.push(output);
      } else if (type === "error") {
        const { ename, evalue, traceback } = content as unknown as ErrorReport;
        outputs.push({ ename, evalue, output_type: "error", traceback });
      } else if (type === "update_display_data" && displayId) {
        const display = this.displays.get(displayId);
        if (display) display.data = data;
      }
    }
    // A progress bar leaves an empty display behind.
    const isEmpty = (output: CellOutput): boolean =>
      "data" in output && Object.values(output.data).every((form) => form === "");
    return outputs
      .filter((output) => !isEmpty(output))
      .map((output) => (output.output_type === "stream" ? { ...output, text: lines(output.text) } : output));
  }
}

/**
 * The errors among a cell's outputs, as text. A cell may show one and still succeed, if nothing awaited what failed.
 */
export function errorText(outputs: CellOutput[]): string {
  return outputs.flatMap((output) => (output.output_type === "error" ? output.traceback : [])).join("\n");
}
