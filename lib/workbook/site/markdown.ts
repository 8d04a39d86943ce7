import hljs from "highlight.js/lib/common";
import MarkdownIt from "markdown-it";
import { html, type Html, trustedHtml } from "../../insight/display/html.js";
import type { Section } from "./page.js";

/** A language that the highlighter does not know stays plain. */
export function highlighted(code: string, language: string): Html {
  return hljs.getLanguage(language) ? trustedHtml(hljs.highlight(code, { language }).value) : html`${code}`;
}

export function codeBlock(code: string, language: string): Html {
  return html`<pre class="code" tabindex="0"><code>${highlighted(code, language)}</code></pre>`;
}

/** A heading's id. GitHub's and JupyterLab's spellings of a link to it both come to this. */
export function slug(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\s_-]/gu, "")
    .trim()
    .replace(/\s/g, "-");
}

// Lessons hide answers in <details>, so HTML is allowed. They are the workbook's own files, as trusted as its code.
const markdown = new MarkdownIt({ html: true, highlight: (code, language) => String(codeBlock(code, language)) });

// A wide table scrolls by itself, and a keyboard must be able to reach it.
markdown.renderer.rules.table_open = () => '<div class="table" tabindex="0"><table>';
markdown.renderer.rules.table_close = () => "</table></div>";

function plainText(inline: ReturnType<typeof markdown.parse>[number]): string {
  const parts = inline.children?.filter(({ type }) => type !== "html_inline") ?? [];
  return parts.map(({ type, content }) => (type === "softbreak" ? " " : content)).join("");
}

/** Renders the pieces of Markdown on one page, and gives each heading an id of its own. */
export class MarkdownPage {
  /** The text above the first heading of level 2, and under each of those. */
  readonly sections: Section[] = [{ id: "", heading: "", text: "" }];
  title: string | undefined;
  /** The first paragraph, as plain text. */
  opening: string | undefined;

  private readonly slugs: string[] = [];

  render(source: string): Html {
    const tokens = markdown.parse(source, {});
    for (const [index, token] of tokens.entries()) {
      if (token.type === "paragraph_open") this.opening ??= plainText(tokens[index + 1]);
      if (token.type === "inline" && !/^h[12]$/.test(tokens[index - 1].tag))
        this.sections[this.sections.length - 1].text += `${plainText(token)} `;
      if (token.type !== "heading_open") continue;
      const text = plainText(tokens[index + 1]);
      const namesakes = this.slugs.filter((earlier) => earlier === slug(text)).length;
      const id = namesakes ? `${slug(text)}-${namesakes}` : slug(text);
      token.attrSet("id", id);
      this.slugs.push(slug(text));
      if (token.tag === "h1") this.title ??= text;
      if (token.tag === "h2") this.sections.push({ id, heading: text, text: "" });
    }
    return trustedHtml(markdown.renderer.render(tokens, markdown.options, {}));
  }
}

export const decodeEntities: (text: string) => string = markdown.utils.unescapeAll;
