import { slug } from "../../insight/slug.js";
import { type Html, trustedHtml } from "../../insight/display/html.js";
import { markdown, plainText, type Token } from "./markdown.js";
import type { Section } from "./page.js";

/** On a narrow screen, a table of over two columns with a row of more characters becomes a card for each row. */
const LONGEST_NARROW_ROW = 60;
const MOST_WORDS_IN_ROW_ID = 8;

interface Row {
  opening: Token;
  cells: { opening: Token; text: string }[];
}

/** The rows of the table that opens at `start`, with the header first. */
function rowsOf(tokens: Token[], start: number): Row[] {
  const rows: Row[] = [];
  for (let index = start; tokens[index].type !== "table_close"; index++) {
    const token = tokens[index];
    if (token.type === "tr_open") rows.push({ opening: token, cells: [] });
    if (token.type === "inline")
      rows[rows.length - 1].cells.push({ opening: tokens[index - 1], text: plainText(token) });
  }
  return rows;
}

const textsOf = ({ cells }: Row): string[] => cells.map(({ text }) => text);

/** Renders the pieces of Markdown on one page, and collects their text for the search. */
export class MarkdownPage {
  title: string | undefined;
  /** The first paragraph, as plain text. */
  opening: string | undefined;
  readonly sections: Section[] = [{ id: "", heading: "", text: "" }];

  private current = this.sections[0];
  /**
   * The ids that are taken, beginning with those of the page's frame. markdown-it-anchor adds each heading's, so they
   * stay unique over all the cells of a notebook.
   */
  private readonly takenIds: Record<string, boolean> = { content: true, contents: true };
  /** The id inside the `<details>` that is being read, if one is. */
  private foldId: string | undefined;

  /** With `rowsAreSections`, each row of a table gets an id, and a search finds it by itself. */
  constructor(private readonly options: { rowsAreSections?: boolean } = {}) {}

  render(source: string): Html {
    // Parsing gives the headings their ids, before any table row can take one that a link to a heading counts on.
    const tokens = markdown.parse(source, { markdownItAnchor: { slugs: this.takenIds } });
    for (const [index, token] of tokens.entries()) {
      if (token.type === "heading_open") this.readHeading(token, plainText(tokens[index + 1]));
      if (token.type === "paragraph_open") this.readParagraph(plainText(tokens[index + 1]));
      if (token.type === "table_open") this.readTable(token, rowsOf(tokens, index));
      if (token.type === "fence") this.addToSearch("code", token.content);
      if (token.type === "html_block") this.readHtml(token);
    }
    return trustedHtml(markdown.renderer.render(tokens, markdown.options, {}));
  }

  /** Adds to the current section. What a `<details>` hides is kept apart, so that a search need not show it. */
  addToSearch(field: "text" | "code", content: string): void {
    const section = this.current;
    const place = this.foldId ? "folded" : field;
    section[place] = `${section[place] ?? ""} ${content}`;
    section.foldId ??= this.foldId;
  }

  /** An id for something other than a heading: a table row or a folded answer. */
  private uniqueId(wanted: string): string {
    let id = wanted;
    for (let repeat = 1; Object.hasOwn(this.takenIds, id); repeat++) id = `${wanted}-${repeat}`;
    this.takenIds[id] = true;
    return id;
  }

  private readHeading(token: Token, heading: string): void {
    if (token.tag === "h1") {
      this.title ??= heading;
      return;
    }
    this.current = { id: token.attrGet("id") as string, heading, text: "", isInContents: token.tag === "h2" };
    this.sections.push(this.current);
  }

  private readParagraph(text: string): void {
    this.opening ??= text;
    this.addToSearch("text", text);
  }

  private readHtml(token: Token): void {
    if (token.content.includes("<details")) {
      this.foldId = this.uniqueId(`${this.current.id}-answer`);
      token.content = token.content.replace("</summary>", `</summary><span id="${this.foldId}" class="answer"></span>`);
    }
    if (token.content.includes("</details>")) this.foldId = undefined;
  }

  private readTable(table: Token, [header, ...rows]: Row[]): void {
    const labels = textsOf(header);
    if (labels.length > 2 && rows.some((row) => textsOf(row).join("").length > LONGEST_NARROW_ROW)) {
      table.attrSet("class", "stacks");
      for (const { cells } of rows)
        cells.forEach(({ opening }, column) => opening.attrSet("data-label", labels[column]));
    }
    for (const row of rows) {
      const [first, ...others] = textsOf(row);
      const name = slug(first).split(/-+/).slice(0, MOST_WORDS_IN_ROW_ID).join("-");
      if (this.options.rowsAreSections && name && !this.foldId) {
        const id = this.uniqueId(name);
        row.opening.attrSet("id", id);
        this.sections.push({ id, heading: first, text: others.join(" · "), under: this.current.heading });
      } else this.addToSearch("text", `${textsOf(row).join(" · ")} ·`);
    }
  }
}
