import hljs from "highlight.js/lib/common";
import MarkdownIt from "markdown-it";
import anchor from "markdown-it-anchor";
import { slug } from "../../insight/slug.js";
import { html, type Html, trustedHtml } from "../../insight/display/html.js";

/** A language that the highlighter does not know stays plain. */
export function highlighted(code: string, language: string): Html {
  return hljs.getLanguage(language) ? trustedHtml(hljs.highlight(code, { language }).value) : html`${code}`;
}

export function codeBlock(code: string, language: string): Html {
  return html`<pre class="code" tabindex="0"><code>${highlighted(code, language)}</code></pre>`;
}

const highlight = (code: string, language: string): string => String(codeBlock(code, language));

// Lessons hide answers in <details>, so HTML is allowed. A lesson is as trusted as the workbook's code.
export const markdown = new MarkdownIt({ html: true, highlight });

// Headings get the ids that GitHub gives them, so one link works there and on the site.
markdown.use(anchor, { slugify: slug, tabIndex: false });

// A wide table scrolls by itself, and a keyboard must be able to reach it.
markdown.renderer.rules.table_open = (tokens, index) =>
  `<div class="table" tabindex="0"><table${markdown.renderer.renderAttrs(tokens[index])}>`;
markdown.renderer.rules.table_close = () => "</table></div>";

export type Token = ReturnType<typeof markdown.parse>[number];

/** The words of an inline token, without its markup. */
export function plainText(inline: Token): string {
  const parts = inline.children?.filter(({ type }) => type !== "html_inline") ?? [];
  return parts.map(({ type, content }) => (type === "softbreak" ? " " : content)).join("");
}

const withoutHtml = new MarkdownIt({ highlight });

/** Renders a doc comment. HTML is off, so that a type such as `array<long>` is not taken for a tag. */
export const documentation = (comment: string): Html => trustedHtml(withoutHtml.render(comment));

const onlyBackticks = new MarkdownIt("zero").enable("backticks");

/** Plain text, in which backticks mark code and nothing else has a meaning. */
export const withCodeSpans = (text: string): Html => trustedHtml(onlyBackticks.renderInline(text));

export const decodeEntities: (text: string) => string = markdown.utils.unescapeAll;
