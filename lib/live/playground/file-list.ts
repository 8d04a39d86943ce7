// The reader's own files: the picker, dropping on the page, and a line for each file.
import { button, element } from "../page/elements.js";
import { COURSE_VIEWS, type View } from "../../workbook/playground/course-views.js";
import { viewOfFile } from "./file-views.js";
import { part } from "./parts.js";
import type { PlaygroundRunner } from "./runner.js";

interface OwnFile {
  readonly fileName: string;
  readonly view: View;
  readonly item: HTMLElement;
  columns: readonly string[];
  hasFailed: boolean;
}

const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;

export class FileList {
  private files: OwnFile[] = [];
  private adding: Promise<void> = Promise.resolve();

  constructor(
    private readonly runner: PlaygroundRunner,
    private readonly addDefinition: (view: View) => void,
  ) {
    const picker = part<HTMLInputElement>("picker");
    picker.onchange = () => {
      this.addAll([...(picker.files ?? [])]);
      // The same file can then be picked again, once it has been mended.
      picker.value = "";
    };
    // These listen before the editor does, which would paste a dropped file's text into the code.
    addEventListener("dragover", (event) => this.onDrag(event, true), true);
    addEventListener("dragleave", (event) => this.onDrag(event, false), true);
    addEventListener("drop", (event) => this.onDrop(event), true);
  }

  /** A file that could not be read has no view, so that code which reads it in another way can run. */
  get views(): (View & { columns: readonly string[] })[] {
    return this.files.filter(({ hasFailed }) => !hasFailed).map(({ view, columns }) => ({ ...view, columns }));
  }

  private onDrag(event: DragEvent, isOver: boolean): void {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    part("playground").classList.toggle("dropping", isOver);
  }

  private onDrop(event: DragEvent): void {
    this.onDrag(event, false);
    this.addAll([...(event.dataTransfer?.files ?? [])]);
  }

  private addAll(files: File[]): void {
    if (files.length > 0) part("refused-files").replaceChildren();
    // Two files of one drop may have one name, from two folders, and neither then replaces the other.
    const replaceable = [...this.files];
    for (const file of files) this.adding = this.adding.then(() => this.add(file, replaceable));
  }

  private async add(file: File, replaceable: readonly OwnFile[]): Promise<void> {
    const replaced = this.files.find((each) => each.fileName === file.name && replaceable.includes(each));
    const others = this.files.filter((each) => each !== replaced);
    const takenNames = [...COURSE_VIEWS, ...others.map(({ view }) => view)].map(({ name }) => name);
    let view: View;
    try {
      view = await viewOfFile(file, takenNames);
    } catch (error) {
      const refusal = element("p", {}, element("bdi", {}, file.name), ` was not added. ${(error as Error).message}`);
      part("refused-files").append(refusal);
      refusal.scrollIntoView({ block: "nearest" });
      return;
    }

    const about = element("p", {}, "Reading it…");
    const own: OwnFile = {
      fileName: file.name,
      view,
      item: this.itemOf(file, view, about),
      columns: [],
      hasFailed: false,
    };
    this.files = [...others, own];
    replaced?.item.remove();
    part("files").append(own.item);

    const { outcome, columns, notes } = await this.runner.open(view, file);
    own.hasFailed = outcome === "failed";
    own.columns = columns;
    const abouts = {
      read: columns.join(", "),
      failed: "It could not be read.",
      stopped: "Code that names it reads it.",
    };
    about.textContent = abouts[outcome];
    about.after(...notes.map((note) => element("p", { className: "file-note" }, note.trim())));
  }

  private itemOf(file: File, view: View, about: HTMLElement): HTMLElement {
    const change = button("Change how it is read", () => this.addDefinition(view));
    change.setAttribute("aria-label", `Change how it is read: ${view.name}`);
    return element("li", {}, element("code", {}, view.name), " from ", element("bdi", {}, file.name), about, change);
  }
}
