import { html, type Html } from "../../insight/display/html.js";
import { PALETTE } from "../../insight/display/palette.js";
import type { ShownHint } from "./hint-choice.js";
import type { Note } from "./wording.js";

const [BLUE, ORANGE, GREEN, VERMILION] = PALETTE;

export const COLOURS = { help: BLUE, waiting: ORANGE, passed: GREEN, failed: VERMILION };

export type Tone = keyof typeof COLOURS;

/** Text keeps the page's own colour, and the tint is see-through, so the card suits light and dark themes. */
export function card(tone: Tone, content: Html): Html {
  const style = `border-left:4px solid ${COLOURS[tone]};background-color:rgba(128,128,128,0.08);padding:8px 14px;line-height:1.6`;
  return html`<div style="${style}">${content}</div>`;
}

/** Gives the address of a file, from its path in the workbook. */
export type LinkTo = (file: string) => string;

export function notesHtml(linkTo: LinkTo, notes: Note[]): Html {
  function partHtml(part: Note[number]): Html {
    if (typeof part === "string") return html`${part}`;
    if ("code" in part) return html`<code>${part.code}</code>`;
    return html`<a href="${linkTo(part.file)}">${part.file}</a>`;
  }
  return html`${notes.map((note) => html`<div>${note.map(partHtml)}</div>`)}`;
}

export function hintCard(linkTo: LinkTo, { title, next }: ShownHint, body: Html): Html {
  return card("help", html`<div><b>${title}</b></div>${body}${notesHtml(linkTo, next)}`);
}
