import hljs from "highlight.js/lib/common";
import MarkdownIt from "markdown-it";
import { html, type Html, trustedHtml } from "../../insight/display/html.js";

/** A block of code. A language that the highlighter does not know stays plain. */
export function codeBlock(code: string, language: string): Html {
  const content = hljs.getLanguage(language) ? trustedHtml(hljs.highlight(code, { language }).value) : code;
  return html`<pre class="code" tabindex="0"><code>${content}</code></pre>`;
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

function plainText(inline: ReturnType<typeof markdown.parse>[number]): string {
  const parts = inline.children?.filter(({ type }) => type !== "html_inline") ?? [];
  return parts.map(({ type, content }) => (type === "softbreak" ? " " : content)).join("");
}

export interface Heading {
  level: number;
  text: string;
  id: string;
}

/** Renders the pieces of Markdown on one page, and gives each heading an id of its own. */
export class MarkdownPage {
  readonly headings: Heading[] = [];
  /** The first paragraph, as plain text. */
  opening: string | undefined;

  get title(): string | undefined {
    return this.headings.find((heading) => heading.level === 1)?.text;
  }

  render(source: string): Html {
    const tokens = markdown.parse(source, {});
    for (const [index, token] of tokens.entries()) {
      if (token.type === "paragraph_open") this.opening ??= plainText(tokens[index + 1]);
      if (token.type !== "heading_open") continue;
      const text = plainText(tokens[index + 1]);
      const namesakes = this.headings.filter((heading) => slug(heading.text) === slug(text)).length;
      const id = namesakes ? `${slug(text)}-${namesakes}` : slug(text);
      token.attrSet("id", id);
      this.headings.push({ level: Number(token.tag.slice(1)), text, id });
    }
    return trustedHtml(markdown.renderer.render(tokens, markdown.options, {}));
  }
}

export const decodeEntities: (text: string) => string = markdown.utils.unescapeAll;
