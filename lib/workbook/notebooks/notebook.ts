// The parts of Jupyter's notebook format, version 4, that the workbook uses.
import { PLOTLY_MIME_TYPE } from "../../insight/display/mime-types.js";
import { WorkbookError } from "../errors.js";
import { messageOf } from "../../values/errors.js";

/** Text as a notebook stores it: one string, or an array of lines. */
export type Multiline = string | string[];

export type CellOutput =
  | { output_type: "stream"; name: string; text: Multiline }
  | { output_type: "display_data" | "execute_result"; data: Record<string, unknown>; metadata: object }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

export interface Cell {
  cell_type: "code" | "markdown" | "raw";
  id?: string;
  metadata: object;
  source: Multiline;
  execution_count?: number | null;
  outputs?: CellOutput[];
}

export interface Notebook {
  cells: Cell[];
  metadata: object;
  nbformat: number;
  nbformat_minor: number;
}

export function joined(text: Multiline): string {
  return typeof text === "string" ? text : text.join("");
}

export function lines(text: Multiline): string[] {
  return joined(text).match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** What a cell is known by. In a notebook too old to have ids, that is its place. */
export function cellIdOf(cell: Cell, index: number): string {
  return cell.id ?? `at ${index + 1}`;
}

export function parseNotebook(text: string, path: string): Notebook {
  let notebook: Notebook | null;
  try {
    notebook = JSON.parse(text);
  } catch (error) {
    throw new WorkbookError(`${path} is not valid JSON: ${messageOf(error)}`);
  }
  if (notebook?.nbformat !== 4 || !Array.isArray(notebook.cells)) {
    throw new WorkbookError(`${path} is not a Jupyter notebook of format 4.`);
  }
  const broken = notebook.cells.findIndex((cell) => typeof cell?.source !== "string" && !Array.isArray(cell?.source));
  if (broken >= 0) throw new WorkbookError(`${path}, cell ${broken + 1}: the cell has no source.`);
  return notebook;
}

/** Lays a notebook out as Jupyter does, except that a chart takes one line instead of one for each number. */
export function serializeNotebook(notebook: Notebook): string {
  const marker = crypto.randomUUID();
  const charts: string[] = [];
  function setChartAside(key: string, value: unknown): unknown {
    if (key !== PLOTLY_MIME_TYPE) return value;
    charts.push(JSON.stringify(value));
    return `${marker}:${charts.length - 1}`;
  }
  const text = JSON.stringify(notebook, setChartAside, 1);
  const placeholder = new RegExp(`"${marker}:(\\d+)"`, "g");
  const withCharts = text.replace(placeholder, (_, index) => charts[index]);
  return `${withCharts}\n`;
}
