import { join, resolve } from "node:path";
import ts from "typescript";
import { STRICT } from "../strict-types.js";
import { CellScope } from "./cell-scope.js";
import { joined, type Notebook } from "./notebook.js";

/**
 * An experiment can leave an array empty that the lesson's own run fills, such as the advisor's findings. So a cell may
 * not take an element for granted.
 */
const OPTIONS: ts.CompilerOptions = { ...STRICT, noUncheckedIndexedAccess: true };

/** A cell as a TypeScript module, with its place for messages. */
interface CellModule {
  place: string;
  text: string;
}

/** The type errors in the cells of notebooks, given by their paths, under strict rules that tslab does not apply. */
export function typecheckNotebooks(root: string, notebooks: Record<string, Notebook>): string[] {
  // The notebooks share one program, since reading the libraries' types takes far longer than checking the cells.
  const cells = new Map<string, CellModule>();
  for (const [number, [path, notebook]] of Object.entries(notebooks).entries()) {
    const scope = new CellScope();
    for (const [index, cell] of notebook.cells.entries()) {
      if (cell.cell_type !== "code") continue;
      const module = `./notebook-${number}-cell-${index}`;
      const code = joined(cell.source);
      const text = scope.add(code, module) + code;
      cells.set(join(resolve(root), `${module}.ts`), { place: `${path}, cell ${index + 1}`, text });
    }
  }

  const host = ts.createCompilerHost(OPTIONS);
  const { readFile, fileExists } = host;
  host.getCurrentDirectory = () => root;
  host.fileExists = (file) => cells.has(resolve(file)) || fileExists(file);
  host.readFile = (file) => cells.get(resolve(file))?.text ?? readFile(file);

  const program = ts.createProgram([...cells.keys()], OPTIONS, host);
  return ts.getPreEmitDiagnostics(program).map(({ file, start = 0, messageText }) => {
    const cell = file && cells.get(resolve(file.fileName));
    // The module's first line is not the cell's, so a line that counts from 0 there counts from 1 in the cell.
    const place = cell ? `${cell.place}, line ${file.getLineAndCharacterOfPosition(start).line}` : file?.fileName;
    return `${place ?? "The compiler's set-up"}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}
