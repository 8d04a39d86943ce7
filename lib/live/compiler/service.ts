import ts from "typescript";
import { positionsToInspect } from "../../workbook/kernel/inspection.js";
import { isShownByCall } from "../../workbook/kernel/last-line.js";
import { compileCell, type CellPlace } from "../cells/compile-cell.js";
import type { CheckedCell } from "../cells/protocol.js";
import { helpAt, suggestionsAt } from "./cursor-help.js";
import { problemsIn } from "./problems.js";
import { Project } from "./project.js";
import { toCommonJs } from "./to-commonjs.js";
import type { CodeContext, CodeProblem, CommonJs, Declarations, Help, Suggestions } from "./types.js";

/** All that a page asks of TypeScript. It runs in a worker, and under Node as well. */
export class CompilerService {
  private readonly project: Project;

  constructor(declarations: Declarations) {
    this.project = new Project(declarations);
  }

  /** The syntax error, or else the traps and type errors. A cell that has any must not run. */
  problems(code: string, context: CodeContext = {}): CodeProblem[] {
    return problemsIn(this.project.open(code, context));
  }

  suggestions(code: string, position: number, context: CodeContext = {}): Suggestions {
    return suggestionsAt(this.project.open(code, context), position);
  }

  /** Describes the name at a position. */
  help(code: string, position: number, context: CodeContext = {}): Help | undefined {
    return helpAt(this.project.open(code, context), position);
  }

  /** Describes the name at the cursor, or else the call whose brackets the cursor is in. */
  helpAround(code: string, cursor: number, context: CodeContext = {}): Help | undefined {
    const open = this.project.open(code, context);
    const positions = positionsToInspect(ts, code, cursor);
    return positions.map((position) => helpAt(open, position)).find(Boolean);
  }

  toCommonJs(code: string): CommonJs {
    return toCommonJs(code);
  }

  /** Checks a cell, and compiles it unless it has problems. */
  compileCell(code: string, { earlierCells, ...place }: CodeContext & CellPlace): CheckedCell {
    const open = this.project.open(code, { earlierCells });
    const problems = problemsIn(open);
    if (problems.length > 0) return { problems };
    const isResultShown = isShownByCall(ts, open.program.getTypeChecker(), open.file);
    return { problems, compiled: { ...compileCell(code, place), isResultShown } };
  }
}
