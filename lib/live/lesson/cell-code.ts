import { element } from "../page/elements.js";

type Editor = ReturnType<typeof import("../editor/index.js").createEditor>;

export interface CellCodeOptions {
  readonly label: string;
  code(): string;
  earlierCells(): string[];
  onChange(code: string): void;
  onRun(): void;
  onLoadFailure(error: unknown): void;
}

/** Where in a block's text the reader has clicked, unless they have selected some of it. */
function clickedOffset(block: HTMLElement): number | undefined {
  const selection = getSelection();
  if (!selection?.anchorNode || !block.contains(selection.anchorNode)) return 0;
  if (!selection.isCollapsed) return undefined;
  const before = new Range();
  before.setStart(block, 0);
  before.setEnd(selection.anchorNode, selection.anchorOffset);
  return before.toString().length;
}

/** A cell's code: the page's own highlighted block until the reader wants to change it, and an editor from then on. */
export class CellCode {
  private editor?: Editor;

  constructor(
    private readonly block: HTMLElement,
    private readonly options: CellCodeOptions,
  ) {
    block.addEventListener("click", () => {
      const offset = clickedOffset(block);
      if (offset !== undefined) void this.edit(offset);
    });
    block.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      if (event.shiftKey) options.onRun();
      else void this.edit();
    });
  }

  async edit(offset?: number): Promise<void> {
    const editor = await this.open();
    editor?.focus(offset);
  }

  /** Shows the present code, which something other than typing has changed. */
  refresh(): void {
    const code = this.options.code();
    if (this.editor) return this.editor.setCode(code);
    if (code === this.block.textContent) return;
    // The code is right at once, and the editor then brings its colours.
    this.block.replaceChildren(element("code", {}, code));
    void this.open();
  }

  private async open(): Promise<Editor | undefined> {
    const { label, code, earlierCells, onChange, onRun, onLoadFailure } = this.options;
    const editors = await import("../editor/index.js").catch(onLoadFailure);
    if (!editors || this.editor) return this.editor;
    const parent = element("div", { className: "cell-editor" });
    // assets/copy.js has put the block in a frame, with its Copy button.
    (this.block.closest(".copyable") ?? this.block).replaceWith(parent);
    const language = "typescript";
    this.editor = editors.createEditor({ parent, code: code(), language, label, earlierCells, onChange, onRun });
    return this.editor;
  }
}
