// The site's code editor, on CodeMirror.
import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { Annotation, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, tooltips } from "@codemirror/view";
import { look } from "./look.js";
import { sqlSupport, type Tables } from "./sql.js";
import { typeScriptSupport } from "./typescript.js";

export interface EditorOptions {
  /** The editor becomes its last child. It has the size of a `pre.code` with the same code, without the border. */
  readonly parent: Element;
  readonly code: string;
  readonly language: "typescript" | "sql";
  /** What a screen reader calls the editor. */
  readonly label: string;
  /** Makes TypeScript code a file, such as an exercise, which is checked strictly. Without it the code is a cell. */
  readonly path?: string;
  readonly earlierCells?: () => readonly string[];
  /** The tables that SQL completion offers. */
  readonly tables?: () => Tables;
  /** Called for the reader's edits, and not for `setCode`. */
  onChange(code: string): void;
  /** Called for Shift+Enter, and for Ctrl+Enter or Cmd+Enter. */
  onRun(): void;
}

export interface Editor {
  readonly code: string;
  /** Replaces the code. The reader can undo that. */
  setCode(code: string): void;
  /** Takes the focus, and with an offset in the code puts the cursor there. */
  focus(offset?: number): void;
  /** Takes the editor off the page. */
  remove(): void;
}

const isFromPage = Annotation.define<boolean>();

/** Takes the selected suggestion, or else the first. */
function acceptSuggestion(view: EditorView): boolean {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

/** Tab is bound only while a list of suggestions is open, so at all other times it moves the focus on. */
function keys(onRun: () => void): Extension {
  function run(view: EditorView): boolean {
    closeCompletion(view);
    onRun();
    return true;
  }
  return keymap.of([
    { key: "Shift-Enter", run },
    { key: "Mod-Enter", run },
    { key: "Tab", run: acceptSuggestion },
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...historyKeymap,
  ]);
}

function languageSupport({ language, path, earlierCells, tables }: EditorOptions): Extension {
  if (language === "sql") return sqlSupport(() => tables?.() ?? new Map());
  return typeScriptSupport(() => ({ path, earlierCells: earlierCells?.() }));
}

export function createEditor(options: EditorOptions): Editor {
  const view = new EditorView({
    parent: options.parent,
    doc: options.code,
    extensions: [
      look,
      languageSupport(options),
      keys(() => options.onRun()),
      history(),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      highlightSpecialChars(),
      autocompletion({
        icons: false,
        // A line of SQL ends with a word, so Enter there must start a new line and not take a suggestion.
        selectOnOpen: options.language !== "sql",
        // Capitals come first, which puts groupBy before its other spelling, groupby.
        compareCompletions: (one, other) => (one.label < other.label ? -1 : Number(one.label > other.label)),
      }),
      // A cell's frame would cut off a tooltip that was inside it.
      tooltips({ parent: document.querySelector("main") ?? document.body }),
      EditorView.contentAttributes.of({
        "aria-label": options.label,
        "aria-keyshortcuts": "Shift+Enter",
        tabindex: "0",
      }),
      EditorView.updateListener.of(({ transactions, state }) => {
        const isEdited = transactions.some((change) => change.docChanged && !change.annotation(isFromPage));
        if (isEdited) options.onChange(state.doc.toString());
      }),
    ],
  });

  return {
    get code() {
      return view.state.doc.toString();
    },
    setCode(code) {
      const { doc, selection } = view.state;
      const text = view.state.toText(code);
      if (text.eq(doc)) return;
      view.dispatch({
        changes: { from: 0, to: doc.length, insert: text },
        selection: { anchor: Math.min(selection.main.head, text.length) },
        annotations: [isFromPage.of(true), isolateHistory.of("full")],
      });
    },
    focus(offset) {
      if (offset !== undefined) view.dispatch({ selection: { anchor: Math.min(offset, view.state.doc.length) } });
      view.focus();
    },
    remove: () => view.destroy(),
  };
}
