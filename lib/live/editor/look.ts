// The editor's look. Its text stands exactly where that of a static `pre.code` does, so that one can take the other's
// place without a jump. The colours are the site's variables and classes, which follow the light or dark theme.
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, class: "hljs-comment" },
  { tag: [tags.keyword, tags.bool, tags.null], class: "hljs-keyword" },
  { tag: [tags.string, tags.regexp], class: "hljs-string" },
  { tag: tags.number, class: "hljs-number" },
  {
    tag: [tags.function(tags.variableName), tags.function(tags.propertyName), tags.className, tags.typeName],
    class: "hljs-title",
  },
]);

const PROBLEM_COLOUR = "#d6403a";
const POPUP_WIDTH = "min(36rem, 100vw - 1.5rem)";

const THEME = EditorView.theme({
  "&": { color: "var(--ink)" },
  "&.cm-focused": { outline: "none" },
  "&.cm-focused .cm-scroller": { boxShadow: "inset 3px 0 var(--accent)" },
  ".cm-scroller": { background: "var(--panel)", font: "0.82rem/1.5 var(--mono)" },
  ".cm-content": { padding: "0.8rem 0", caretColor: "var(--ink)" },
  ".cm-line": { padding: "0 1rem" },
  "&.cm-focused .cm-matchingBracket": { background: "var(--marked)" },
  "&.cm-focused .cm-nonmatchingBracket": { background: "none" },
  ".cm-lintRange-error": {
    padding: "0",
    background: "none",
    textDecoration: `underline wavy ${PROBLEM_COLOUR}`,
    textDecorationSkipInk: "none",
  },
  ".cm-tooltip": {
    maxWidth: POPUP_WIDTH,
    border: "1px solid var(--line)",
    borderRadius: "6px",
    background: "var(--page)",
    boxShadow: "0 2px 10px rgba(0, 0, 0, 0.18)",
    font: "0.85rem/1.45 var(--sans)",
    overflow: "hidden auto",
    overflowWrap: "anywhere",
  },
  ".cm-tooltip-section:not(:first-child)": { borderTop: "1px solid var(--line)" },
  ".cm-diagnostic": { padding: "0.4rem 0.7rem" },
  ".cm-diagnostic-error": { borderLeft: `3px solid ${PROBLEM_COLOUR}` },
  ".cm-help": { maxHeight: "16rem", padding: "0.5rem 0.7rem", whiteSpace: "pre-wrap" },
  ".cm-help > code": { padding: "0", background: "none", fontSize: "0.78rem" },
  ".cm-help p": { margin: "0.4rem 0 0" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { maxWidth: "none", maxHeight: "14rem", fontFamily: "var(--mono)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "0.25rem 0.6rem", fontSize: "0.8rem" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--accent)", color: "var(--page)" },
  ".cm-completionMatchedText": { fontWeight: "700", textDecoration: "none" },
  ".cm-completionDetail": { marginLeft: "0.8rem", color: "var(--faint)", font: "0.8rem var(--sans)" },
  "[aria-selected] .cm-completionDetail": { color: "inherit" },
  "@media (max-width: 40rem)": {
    ".cm-scroller": { fontSize: "0.75rem" },
    ".cm-line": { padding: "0 0.75rem" },
  },
  "@media (pointer: coarse)": {
    ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { paddingBlock: "0.55rem" },
  },
});

export const look: Extension = [THEME, syntaxHighlighting(COLOURS)];
