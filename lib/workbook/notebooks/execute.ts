import { createHash } from "node:crypto";
import { WorkbookError } from "../errors.js";
import { messageOf } from "../../values/errors.js";
import { Kernel } from "../kernel/client.js";
import { KERNEL, kernelCommand } from "../kernel/spec.js";
import { type Cell, joined, lines, type Notebook } from "./notebook.js";
import { errorText, OutputCollector } from "./outputs.js";

export const CELL_TIMEOUT_SECONDS = 180;

const LANGUAGE_INFO = {
  codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
  file_extension: ".ts",
  mimetype: "text/typescript",
  name: "typescript",
};

export interface Run {
  root: string;
  /** The notebook's path, for messages. */
  path: string;
  timeoutSeconds?: number;
  /** Comparisons run each variant once, so their times mean nothing. */
  quick?: boolean;
}

/** Starts a kernel that runs unattended: a false `check` throws, and `grade()` grades the starters. */
export function startKernelFor({ root, quick }: Pick<Run, "root" | "quick">): Promise<Kernel> {
  const env = { ...process.env, SHUFFLEBOOK_GRADE: "starters", SHUFFLEBOOK_QUICK: quick ? "1" : "" };
  return Kernel.start((connectionFile) => kernelCommand(root, connectionFile), { env });
}

/** The format requires an id for each cell. A hash gives the same one at every refresh. */
function newCellId(index: number, source: string[]): string {
  return createHash("sha256").update(`${index} ${source}`).digest("hex").slice(0, 8);
}

/** Runs every cell in this kernel and gives the notebook with its new outputs. Throws at the first cell that fails. */
export async function executeIn(kernel: Kernel, notebook: Notebook, run: Run): Promise<Notebook> {
  const { path, timeoutSeconds = CELL_TIMEOUT_SECONDS } = run;
  const collector = new OutputCollector();

  async function runCell(code: string): Promise<Pick<Cell, "execution_count" | "outputs">> {
    if (!code.trim()) return { execution_count: null, outputs: [] };
    const { reply, published } = await kernel.execute(code, timeoutSeconds);
    const outputs = collector.collect(published);
    const errors = errorText(outputs);
    if (reply.status !== "ok" || errors) throw new WorkbookError(errors);
    return { execution_count: Number(reply.execution_count), outputs };
  }

  const cells: Cell[] = [];
  for (const [index, cell] of notebook.cells.entries()) {
    const source = lines(cell.source);
    const id = cell.id ?? newCellId(index, source);
    try {
      const results = cell.cell_type === "code" ? await runCell(joined(source)) : {};
      cells.push({ ...cell, id, source, ...results });
    } catch (error) {
      throw new WorkbookError(`${path}, cell ${index + 1} (${source[0].trim()}) failed:\n${messageOf(error)}`);
    }
  }
  const metadata = { language_info: LANGUAGE_INFO, ...notebook.metadata, kernelspec: KERNEL };
  return { cells, metadata, nbformat: 4, nbformat_minor: 5 };
}

/**
 * Runs every cell in a fresh kernel and gives the notebook with its new outputs. Throws at the first cell that fails.
 */
export async function executeNotebook(notebook: Notebook, run: Run): Promise<Notebook> {
  const kernel = await startKernelFor(run);
  try {
    return await executeIn(kernel, notebook, run);
  } finally {
    await kernel.stop();
  }
}
