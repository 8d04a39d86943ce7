// Compiles a cell with tslab, and keeps tslab from running it.
//
// tslab's executor converts a cell, runs the output and remembers the cell's declarations for the next one. The kernel
// has to do the running itself, for the stop button and for its error reports. So the converter that the executor is
// given keeps the output for the kernel, and hands tslab a conversion with only the declarations in it.
import { join } from "node:path";
import type { BuilderProgram, CompilerOptions, Diagnostic, Node, Program, SourceFile } from "typescript";
import { findTraps } from "../traps/find-traps.js";
import { CellError, type Problem } from "./cell-error.js";
import { asTslabNeedsIt, withImportsTyped } from "./cell-text.js";
import { isShownByCall } from "./last-line.js";
import { findMissingNames } from "./missing-names.js";
import { toCommonJs } from "./to-commonjs.js";
import type { CellSource } from "./traceback.js";
import * as tslab from "./tslab.js";
import { shareTimerSlot } from "./watch-timers.js";

const { ts, CELL_FILE, LINES_BEFORE_CELL } = tslab;

export interface CompiledCell extends CellSource {
  /** CommonJS, whose variables are properties of `exports`. */
  readonly script: string;
  /** The property that gets the value of the last line. */
  readonly resultName?: string;
  /** Whether that value comes from a call that draws it, and so need not be printed. */
  readonly isResultShown: boolean;
}

const EXTRA_OPTIONS: CompilerOptions = {
  // The source map leads from an error back to the cell's line.
  inlineSourceMap: true,
  // By default, every package in node_modules/@types is parsed at each start. A package that a cell imports still has
  // its types.
  types: ["node"],
};

const CANNOT_FIND_NAME = 2304;
const TYPE_CANNOT_BE_NAMED = 4023;
/** `await` and `for await` outside an async function. */
const MISPLACED_AWAIT = [1308, 1103];

/**
 * A cell runs as an async function, and Node runs a JavaScript file as a module, so both may await outside any
 * function.
 */
function isTopLevelAwait({ code, file, start = 0 }: Diagnostic): boolean {
  if (!MISPLACED_AWAIT.includes(code) || !file) return false;
  if (!file.fileName.endsWith(CELL_FILE) && !file.fileName.endsWith(".js")) return false;
  const isInFunction = (node: Node): boolean =>
    node.pos <= start && start < node.end && (ts.isFunctionLike(node) || !!ts.forEachChild(node, isInFunction));
  return !isInFunction(file);
}

function problemOf({ start, messageText, code, fileName }: tslab.Diagnostic): Problem {
  const advice = code === CANNOT_FIND_NAME ? " If another cell declares it, run that cell first." : "";
  return { line: start.line + 1, message: messageText + advice, file: fileName };
}

/**
 * Compiles cells with tslab, each against the declarations of those before it, and leaves the running to the kernel.
 */
export class CellCompiler {
  readonly executor: tslab.Executor;
  private readonly program: () => Program;
  /** What is known of the cell that is being compiled. */
  private cell = { number: 0, text: "" };
  private lineAt: CellSource["lineAt"] = () => 0;
  private outcome?: CompiledCell | CellError;

  constructor(private readonly root: string) {
    let watch: { getProgram(): BuilderProgram } | undefined;
    tslab.replaceInCompiler({
      createWatchProgram: ((host: Parameters<typeof ts.createWatchProgram>[0] & { options: object }) => {
        Object.assign(host.options, EXTRA_OPTIONS);
        shareTimerSlot(host);
        // Finding traps needs the program, which tslab keeps to itself.
        const created = ts.createWatchProgram(host);
        watch ??= created;
        return created;
      }) as never,
      getPreEmitDiagnosticsOfFiles: (program, files) =>
        ts.getPreEmitDiagnosticsOfFiles(program, files).filter((diagnostic) => !isTopLevelAwait(diagnostic)),
      transpileModule: (module, options) => {
        const { script, lineAt } = toCommonJs(module, options, this.cell.number);
        this.lineAt = lineAt ?? this.lineAt;
        return { outputText: script };
      },
    });
    const converter = tslab.createConverter({ isBrowser: false });
    this.program = () => (watch as NonNullable<typeof watch>).getProgram().getProgram();

    // A converter takes seconds to make, so the one for tslab's browser cells is made on first use.
    let forBrowser: typeof converter | undefined;
    const converters = {
      node: { ...converter, convert: (earlier: string, cell: string) => this.convert(converter, earlier, cell) },
      get browser() {
        forBrowser ??= tslab.createConverter({ isBrowser: true });
        return forBrowser;
      },
      close: () => [converter, forBrowser].forEach((each) => each?.close()),
    };
    this.executor = tslab.createExecutor(root, converters, console);
  }

  /** Gives nothing for a cell that only declares a tslab module. Throws a `CellError` for a cell that must not run. */
  async compile(text: string, number: number): Promise<CompiledCell | undefined> {
    this.cell = { number, text };
    this.outcome = undefined;
    await this.executor.execute(text);
    const outcome = this.outcome as CompiledCell | CellError | undefined;
    if (outcome instanceof CellError) throw outcome;
    return outcome;
  }

  /**
   * Leaves the compiled cell in `outcome`. tslab gets no output, so it only notes the cell's declarations and imports.
   */
  private convert(converter: tslab.Converter, earlier: string, cell: string): tslab.Conversion {
    const text = asTslabNeedsIt(cell, earlier);
    let conversion = converter.convert(earlier, text);
    // `typeof import(...)` lacks the `default` that import() adds to a CommonJS package, so it is added only as a last
    // resort.
    if (conversion.diagnostics.some(({ code }) => code === TYPE_CANNOT_BE_NAMED))
      conversion = converter.convert(earlier, withImportsTyped(text));
    const program = this.program();
    const file = program.getSourceFile(join(this.root, CELL_FILE)) as SourceFile;
    const problems = this.problemsIn(conversion, program, file);
    if (problems.length > 0) {
      this.outcome = new CellError(problems, this.cell.text);
      // The cell declares nothing, but tslab must still take its compiled imports, which it would not compile a second
      // time.
      return { ...conversion, output: undefined, diagnostics: [], declOutput: earlier };
    }
    this.outcome = {
      ...this.cell,
      script: conversion.output ?? "",
      lineAt: this.lineAt,
      resultName: conversion.lastExpressionVar,
      isResultShown: isShownByCall(ts, program.getTypeChecker(), file),
    };
    return { ...conversion, output: undefined };
  }

  /**
   * The traps and compile errors of a cell. An error on a trap's line is left out, since the trap's message says more.
   */
  private problemsIn({ diagnostics }: tslab.Conversion, program: Program, file: SourceFile): Problem[] {
    const faults = diagnostics.map(problemOf);
    if (program.getSyntacticDiagnostics(file).length > 0) return faults.slice(0, 1);
    const lineOf = (position: number): number =>
      file.getLineAndCharacterOfPosition(position).line + 1 - LINES_BEFORE_CELL;
    const checker = program.getTypeChecker();
    const missingNames = faults.length > 0 ? findMissingNames(ts, checker, file) : [];
    const traps = [...missingNames, ...findTraps(ts, checker, file)].map(({ start, end, message }) => {
      return { line: lineOf(start), lastLine: lineOf(end), message };
    });
    const isInTrap = ({ line, file }: Problem): boolean =>
      !file && traps.some((trap) => trap.line <= line && line <= trap.lastLine);
    return [...traps, ...faults.filter((fault) => !isInTrap(fault))];
  }
}
