// Hints and solutions as HTML for a notebook.
import { posix } from "node:path";
import hljs from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import MarkdownIt from "markdown-it";
import { html, type Html, trustedHtml } from "../../insight/display/html.js";
import { notebookLinks } from "./notebook-links.js";

hljs.registerLanguage("typescript", typescript);

/** Code takes the colours of JupyterLab's own editor, whichever theme is on. */
const CODE_STYLE = ["keyword", "string", "number", "comment"]
  .map((kind) => `.shufflebook-code .hljs-${kind}{color:var(--jp-mirror-editor-${kind}-color)}`)
  .join("");

function codeHtml(code: string): Html {
  const highlighted = trustedHtml(hljs.highlight(code, { language: "typescript" }).value);
  const style = "margin:8px 0;white-space:pre;overflow-x:auto;background-color:transparent";
  return html`<style>${CODE_STYLE}</style><pre class="shufflebook-code" style="${style}">${highlighted}</pre>`;
}

/** Renders Markdown from `file`, a path from the root, so that its relative links also work from the notebook. */
export function markdownHtml(root: string, source: string, file: string): Html {
  const markdown = new MarkdownIt();
  const normalizeLink = markdown.normalizeLink.bind(markdown);
  markdown.normalizeLink = (link) => {
    if (URL.canParse(link)) return normalizeLink(link);
    const [path, ...section] = markdown.normalizeLinkText(link).split("#");
    const target = path ? posix.join(posix.dirname(file), path) : file;
    return [notebookLinks(root)(target), ...section].join("#");
  };
  return trustedHtml(markdown.render(source));
}

/** A solution opens with its reasons in a comment, which reads better as prose. */
export function commentedCodeHtml(root: string, source: string, file: string): Html {
  const comment = /^(\/\/.*\r?\n)*/.exec(source)?.[0] ?? "";
  const reasons = markdownHtml(root, comment.replace(/^\/\/ ?/gm, ""), file);
  return html`${reasons}${codeHtml(source.slice(comment.length).trim())}`;
}
