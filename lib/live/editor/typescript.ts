// Ties an editor to the page's TypeScript worker, for problems, completion and help. If the worker cannot be loaded the
// editor goes on without them, and running the code gives the reason.
import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { typescriptLanguage } from "@codemirror/lang-javascript";
import { syntaxTree } from "@codemirror/language";
import { linter, type Diagnostic } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { compiler, type CodeContext } from "../compiler/index.js";
import { helpTooltips } from "./help.js";

const PAUSE_BEFORE_CHECK_MS = 600;

const orNothing = (): undefined => undefined;

/** Checks the code whenever typing pauses. TypeScript is a large download, so that begins at the first focus. */
function problemMarks(context: () => CodeContext): Extension {
  let wasFocused = false;
  return linter(
    async (view): Promise<Diagnostic[]> => {
      if (!wasFocused) return [];
      const problems = await compiler().problems(view.state.doc.toString(), context()).catch(orNothing);
      return (problems ?? []).map(({ start, end, message }) => ({ from: start, to: end, message, severity: "error" }));
    },
    {
      delay: PAUSE_BEFORE_CHECK_MS,
      // An earlier cell may have changed while the reader was elsewhere.
      needsRefresh({ focusChanged, view }) {
        wasFocused ||= view.hasFocus;
        return focusChanged && view.hasFocus;
      },
    },
  );
}

/** Whether the reader is typing a name, a member after a dot, or a string, which may be one of a few choices. */
function wantsSuggestions(typing: CompletionContext): boolean {
  const { name } = syntaxTree(typing.state).resolveInner(typing.pos, -1);
  if (name.endsWith("Comment") || name === "Number") return false;
  return typing.explicit || typing.matchBefore(name === "String" ? /["'][\w$]*/ : /[\w$.]/) !== null;
}

async function suggest(typing: CompletionContext, context: CodeContext): Promise<CompletionResult | null> {
  if (!wantsSuggestions(typing)) return null;
  const found = await compiler().suggestions(typing.state.doc.toString(), typing.pos, context).catch(orNothing);
  if (!found) return null;
  const options = found.options.map(({ name, summary, isGlobal }) => {
    return { label: name, detail: summary, boost: isGlobal ? -50 : 0 };
  });
  return { from: found.start, options, validFor: /^[\w$]*$/ };
}

export function typeScriptSupport(context: () => CodeContext): Extension {
  return [
    typescriptLanguage,
    typescriptLanguage.data.of({ autocomplete: (typing: CompletionContext) => suggest(typing, context()) }),
    problemMarks(context),
    helpTooltips({
      at: (code, position) => compiler().help(code, position, context()).catch(orNothing),
      around: (code, cursor) => compiler().helpAround(code, cursor, context()).catch(orNothing),
    }),
  ];
}
