// The editor, and the controls that choose which sheet it holds.
import { createEditor, type Editor } from "../editor/index.js";
import type { Tables } from "../editor/sql.js";
import { element } from "../page/elements.js";
import type { Work } from "../work/index.js";
import { PRELUDE, type Language } from "../../workbook/playground/examples.js";
import { part } from "./parts.js";
import { draftSheet, EXAMPLE_SHEETS, isShared, SHARED_KEYS, storedSharedSheet, type Sheet } from "./sheets.js";

export interface CodePaneOptions {
  readonly work: Work;
  tables(): Tables;
  onRun(): void;
  /** The reader has chosen another sheet. */
  onChoose(): void;
  /** The editor's code is no longer what it was. */
  onChange(): void;
}

/** Holds the key of the sheet that the reader chose last. */
const LAST_CHOSEN = "playground/chosen";
const LANGUAGES: readonly Language[] = ["sql", "typescript"];

export class CodePane {
  private readonly work: Work;
  private readonly chooser = part<HTMLSelectElement>("sheets");
  /** The sheets of the links that were opened during this visit. */
  private readonly linked: Sheet[] = [];
  private sheet = draftSheet("sql");
  private editor?: Editor;
  private stopWatching?: () => void;

  constructor(private readonly options: CodePaneOptions) {
    this.work = options.work;
    for (const language of LANGUAGES) part(`in-${language}`).onchange = () => this.choose(draftSheet(language));
    this.chooser.onchange = () => this.choose(this.sheetOf(this.chooser.value));
    part("to-draft").onclick = () => {
      this.choose(draftSheet(this.language));
      this.editor?.focus();
    };
    part("reset").onclick = () => this.reset();
    this.open(this.sheetOf(this.work.read(LAST_CHOSEN)));
  }

  get language(): Language {
    return this.sheet.language;
  }

  get code(): string {
    return this.editor?.code ?? "";
  }

  openLinked(sheet: Sheet): void {
    this.linked.push(sheet);
    this.open(sheet);
  }

  /** Adds code at the end of the editor's, or in place of a first draft that the reader has not touched. */
  add(code: string): void {
    const isUntouched = this.sheet.key === draftSheet(this.language).key && this.code === this.sheet.original;
    const kept = isUntouched ? "" : this.code.trimEnd();
    // The semicolon gets a line of its own, since the last line may be a comment.
    const separator = this.language === "sql" && !kept.endsWith(";") ? "\n;\n\n" : "\n\n";
    const before = kept && kept + separator;
    this.editor?.setCode(before + code);
    this.editor?.focus(before.length);
    this.save(before + code);
  }

  private allSheets(): Sheet[] {
    const stored = this.work.keys(SHARED_KEYS).map(storedSharedSheet);
    const all = [...LANGUAGES.map(draftSheet), ...EXAMPLE_SHEETS, ...stored, ...this.linked];
    return [...new Map(all.map((sheet) => [sheet.key, sheet])).values()];
  }

  private sheetOf(key: string | undefined): Sheet {
    return this.allSheets().find((sheet) => sheet.key === key) ?? draftSheet("sql");
  }

  private choose(sheet: Sheet): void {
    this.open(sheet);
    void this.work.update(LAST_CHOSEN, () => sheet.key);
    this.options.onChoose();
  }

  /** Each sheet gets a new editor, so that Undo cannot bring one sheet's text into another. */
  private open(sheet: Sheet): void {
    const { key, language, original = "" } = sheet;
    this.sheet = sheet;
    this.editor?.remove();
    this.stopWatching?.();
    part("editor").replaceChildren();
    this.editor = createEditor({
      parent: part("editor"),
      code: this.work.read(key) ?? original,
      language,
      label: language === "sql" ? "SQL code" : "TypeScript code",
      earlierCells: () => [PRELUDE],
      tables: this.options.tables,
      onChange: (code) => this.save(code),
      onRun: this.options.onRun,
    });
    this.stopWatching = this.work.watch(key, (code = original) => {
      this.editor?.setCode(code);
      this.showChange();
    });

    const choices = this.allSheets().filter((each) => each.language === language);
    this.chooser.replaceChildren(...choices.map((each) => element("option", { value: each.key }, each.title)));
    this.chooser.value = key;
    part<HTMLInputElement>(`in-${language}`).checked = true;
    part("playground").dataset.language = language;
    part("shared-notice").hidden = !isShared(sheet);
    this.showChange();
  }

  private save(code: string): void {
    void this.work.save(this.sheet.key, code === this.sheet.original ? undefined : code);
    this.showChange();
  }

  private reset(): void {
    void this.work.replace(this.sheet.key, undefined, "reset");
    this.editor?.focus();
  }

  private showChange(): void {
    const { key, original } = this.sheet;
    // A draft has nothing to go back to.
    const isDraft = key === draftSheet(this.language).key;
    part("reset").hidden = isDraft || original === undefined || this.code === original;
    this.options.onChange();
  }
}
