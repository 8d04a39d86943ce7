// Shows a name's type and description, or a problem's message, for a mouse, a keyboard and a finger.
import { forEachDiagnostic, nextDiagnostic } from "@codemirror/lint";
import type { Extension, Transaction } from "@codemirror/state";
import {
  activateHover,
  closeHoverTooltips,
  EditorView,
  hasHoverTooltips,
  hoverTooltip,
  keymap,
} from "@codemirror/view";
import type { Tooltip } from "@codemirror/view";
import type { Help } from "../compiler/types.js";

export interface HelpSource {
  at(code: string, position: number): Promise<Help | undefined>;
  /** Also answers inside the brackets of a call. */
  around(code: string, cursor: number): Promise<Help | undefined>;
}

function withText(tag: "code" | "p" | "span", textContent: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent });
}

function tooltipOf({ start, end, signature, description }: Help): Tooltip {
  const dom = Object.assign(document.createElement("div"), { className: "cm-help" });
  dom.append(withText("code", signature));
  if (description) {
    // Every second piece lies between backticks.
    const pieces = description.split(/`+/).map((text, index) => withText(index % 2 ? "code" : "span", text));
    dom.appendChild(withText("p", "")).append(...pieces);
  }
  return { pos: start, end, above: true, create: () => ({ dom }) };
}

const movesOrEdits = (change: Transaction): boolean => change.docChanged || change.selection !== undefined;

function messagesAtCursor({ state }: EditorView): string[] {
  const { from: cursor } = state.selection.main;
  const messages: string[] = [];
  forEachDiagnostic(state, ({ message }, from, to) => {
    if (from <= cursor && cursor <= to) messages.push(message);
  });
  return messages;
}

function goToNextProblem(view: EditorView): boolean {
  nextDiagnostic(view);
  view.dispatch({ effects: EditorView.announce.of(messagesAtCursor(view).join(" ") || "No problems.") });
  return true;
}

function closeTooltips(view: EditorView): boolean {
  if (!hasHoverTooltips(view.state)) return false;
  view.dispatch({ effects: closeHoverTooltips });
  return true;
}

/** A finger cannot hover, so a tap on a problem shows its message. */
function showTappedProblem(event: MouseEvent, view: EditorView): void {
  const isOnProblem = (event.target as Element).closest(".cm-lintRange") !== null;
  if (!isOnProblem || matchMedia("(hover: hover)").matches) return;
  const position = view.posAtCoords(event);
  if (position !== null) activateHover(view, position, 1, { until: movesOrEdits });
}

export function helpTooltips(source: HelpSource): Extension {
  const hover = hoverTooltip(
    async (view, position) => {
      const help = await source.at(view.state.doc.toString(), position);
      return help ? tooltipOf(help) : null;
    },
    { hideOnChange: true },
  );

  async function describeAtCursor(view: EditorView): Promise<void> {
    const { doc, selection } = view.state;
    const help = await source.around(doc.toString(), selection.main.head);
    if (view.state.doc !== doc) return;
    const spoken = help ? `${help.description} ${help.signature}` : "No help here.";
    view.dispatch({ effects: EditorView.announce.of(spoken) });
    if (help) activateHover(view, help.start, 1, { tooltip: hover, until: movesOrEdits });
  }

  function askForHelp(view: EditorView): boolean {
    void describeAtCursor(view);
    return true;
  }

  return [
    hover,
    keymap.of([
      { key: "F1", run: askForHelp },
      { key: "F8", run: goToNextProblem },
      { key: "Escape", run: closeTooltips },
    ]),
    EditorView.domEventHandlers({ click: showTappedProblem, blur: (_, view) => void closeTooltips(view) }),
  ];
}
