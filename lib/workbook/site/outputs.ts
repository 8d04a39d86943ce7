import { html, type Html, trustedHtml } from "../../insight/display/html.js";
import { PLOTLY_MIME_TYPE } from "../../insight/display/mime-types.js";
import { type CellOutput, joined, type Multiline } from "../notebooks/notebook.js";
import { chartHtml } from "./chart.js";

const ESCAPE = "\x1b";
/** The codes by which text sets a terminal's colours, or moves its cursor. */
const TERMINAL_CODES = new RegExp(`${ESCAPE}\\[[\\d;?]*[A-Za-z]`, "g");

function plainText(text: Multiline): Html {
  const plain = joined(text).replace(TERMINAL_CODES, "");
  // A line or two is a message, which may wrap. More may be a table or a tree, which may not.
  return plain.trim().split("\n").length <= 2 ? html`<pre class="message">${plain}</pre>` : html`<pre>${plain}</pre>`;
}

export function isChart(output: CellOutput): boolean {
  return "data" in output && PLOTLY_MIME_TYPE in output.data;
}

function inBase64(text: string): string {
  const characters = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte));
  return btoa(characters.join(""));
}

/** An output in the richest form that it has. The site's build draws stored outputs with it, and a page live ones. */
export function renderOutput(output: CellOutput): Html {
  if (output.output_type === "stream") return plainText(output.text);
  if (output.output_type === "error") return plainText(output.traceback.join("\n"));

  const data = output.data as Record<string, Multiline | undefined>;
  const text = plainText(data["text/plain"] ?? "");
  if (isChart(output)) return chartHtml(output.data[PLOTLY_MIME_TYPE] as object, text);
  if (data["text/html"]) return trustedHtml(joined(data["text/html"]));
  for (const type of ["image/svg+xml", "image/png", "image/jpeg"]) {
    const image = data[type] && joined(data[type]);
    if (!image) continue;
    const base64 = type === "image/svg+xml" ? inBase64(image) : image;
    return html`<img src="data:${type};base64,${base64}" alt="${joined(data["text/plain"] ?? "Output")}" />`;
  }
  return text;
}
