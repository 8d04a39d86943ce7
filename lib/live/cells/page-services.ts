// What a cell's code can ask of the page, through `askPage` in platform/browser/page.ts.
import type { MimeBundle } from "../../platform/contract.js";

/** The run of a cell that has asked for a service. */
export interface AskingCell {
  /** Aborts when the reader presses Stop. */
  readonly signal: AbortSignal;
  /** Adds an output to the cell. */
  display(data: MimeBundle): void;
  /** Replaces the cell's progress bar. An empty bundle removes it. */
  status(data: MimeBundle): void;
}

export type PageService = (request: never, cell: AskingCell) => unknown;

/** Each service is loaded when a cell first asks for it. */
export const PAGE_SERVICES: Readonly<Record<string, () => Promise<PageService>>> = {
  exercise: async () => (await import("../exercise/cell-requests.js")).answerRequest,
};
