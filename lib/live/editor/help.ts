// Shows a name's type and description, or a problem's message, for a mouse, a keyboard and a finger.
import { forEachDiagnostic, nextDiagnostic } from "@codemirror/lint";
import { StateEffect, StateField, type EditorState, type Extension, type Transaction } from "@codemirror/state";
import {
  activateHover,
  closeHoverTooltips,
  EditorView,
  hasHoverTooltips,
  hoverTooltip,
  keymap,
  showTooltip,
  type Tooltip,
} from "@codemirror/view";
import type { Help } from "../compiler/types.js";
import { element } from "../page/elements.js";

export interface HelpSource {
  at(code: string, position: number): Promise<Help | undefined>;
  /** Also answers inside the brackets of a call. */
  around(code: string, cursor: number): Promise<Help | undefined>;
}

function tooltipOf({ start, end, signature, description }: Help): Tooltip {
  const dom = element("div", { className: "cm-help" }, element("code", {}, signature));
  // Every second piece lies between backticks.
  const pieces = description.split(/`+/).map((text, index) => (index % 2 ? element("code", {}, text) : text));
  if (description) dom.append(element("p", {}, ...pieces));
  return { pos: start, end, above: true, create: () => ({ dom }) };
}

const movesOrEdits = (change: Transaction): boolean => change.docChanged || change.selection !== undefined;

function messagesAtCursor(state: EditorState): string[] {
  const { from: cursor } = state.selection.main;
  const messages: string[] = [];
  forEachDiagnostic(state, ({ message }, from, to) => {
    if (from <= cursor && cursor <= to) messages.push(message);
  });
  return messages;
}

function goToNextProblem(view: EditorView): boolean {
  nextDiagnostic(view);
  view.dispatch({ effects: EditorView.announce.of(messagesAtCursor(view.state).join(" ") || "No problems.") });
  return true;
}

function closeTooltips(view: EditorView): boolean {
  if (!hasHoverTooltips(view.state)) return false;
  view.dispatch({ effects: closeHoverTooltips });
  return true;
}

function problemTooltip(state: EditorState): Tooltip | null {
  const messages = messagesAtCursor(state);
  if (messages.length === 0) return null;
  const dom = element("div", { className: "cm-diagnostic cm-diagnostic-error" }, messages.join("\n"));
  return { pos: state.selection.main.head, create: () => ({ dom }) };
}

const leaves = StateEffect.define();

/** A finger cannot hover, so on a touch screen a problem shows its message once the cursor is put in it. */
const tappedProblem = StateField.define<Tooltip | null>({
  create: () => null,
  update(shown, change) {
    if (change.docChanged || change.effects.some((effect) => effect.is(leaves))) return null;
    return change.selection && matchMedia("(hover: none)").matches ? problemTooltip(change.state) : shown;
  },
  provide: (field) => showTooltip.from(field),
});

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
    tappedProblem,
    EditorView.focusChangeEffect.of((_, isFocused) => (isFocused ? null : leaves.of(null))),
    EditorView.domEventHandlers({ blur: (_, view) => void closeTooltips(view) }),
  ];
}
