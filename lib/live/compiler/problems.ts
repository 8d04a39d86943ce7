// What is wrong with a piece of code, by the rules of the kernel for a cell and of the grader for an answer.
import ts from "typescript";
import { findMissingNames } from "../../workbook/kernel/missing-names.js";
import { findTraps } from "../../workbook/traps/find-traps.js";
import type { Trap } from "../../workbook/traps/types.js";
import type { OpenCode } from "./project.js";
import type { CodeProblem } from "./types.js";

const CANNOT_FIND_NAME = 2304;
const ASSIGNS_TO_IMPORT = 2632;

function messageOf({ messageText, code }: ts.Diagnostic, isCell: boolean): string {
  const message = ts.flattenDiagnosticMessageText(messageText, "\n");
  if (isCell && code === CANNOT_FIND_NAME) return `${message} Declare or import it here, or in a cell above.`;
  // A cell imports the constants of earlier cells, but its writer does not see that.
  if (isCell && code === ASSIGNS_TO_IMPORT) return message.replace("an import", "a constant");
  return message;
}

/** The first syntax error, since the rest mostly follow from it, or else the traps and then the type errors. */
export function problemsIn({ program, file, code, offset }: OpenCode): CodeProblem[] {
  const isCell = offset > 0;
  const lineAt = (position: number): number => code.slice(0, Math.max(position - offset, 0)).split("\n").length;

  function problemOf(kind: CodeProblem["kind"], { start, end, message }: Trap): CodeProblem {
    return { kind, start: start - offset, end: end - offset, line: lineAt(start), message };
  }

  function faultsOf(diagnostics: readonly ts.Diagnostic[]): Trap[] {
    const faults = diagnostics.map((diagnostic) => {
      const { start = 0, length = 0 } = diagnostic;
      return { start, end: start + length, message: messageOf(diagnostic, isCell) };
    });
    // A fault in the line in front of a cell comes from an earlier cell, which reports it itself.
    return faults.filter(({ start }) => start >= offset);
  }

  const [syntaxError] = faultsOf(program.getSyntacticDiagnostics(file));
  if (syntaxError) return [problemOf("syntax", syntaxError)];

  const faults = faultsOf(program.getSemanticDiagnostics(file));
  const checker = program.getTypeChecker();
  const traps = findTraps(ts, checker, file);
  const missingNames = faults.length > 0 ? findMissingNames(ts, checker, file) : [];
  // An error on the line of a trap or a missing name is left out, since their messages say more.
  const isExplained = (fault: Trap): boolean =>
    [...traps, ...missingNames].some(
      ({ start, end }) => lineAt(start) <= lineAt(fault.start) && lineAt(fault.start) <= lineAt(end),
    );
  const typeErrors = [...missingNames, ...faults.filter((fault) => !isExplained(fault))];
  return [...traps.map((trap) => problemOf("trap", trap)), ...typeErrors.map((error) => problemOf("type", error))];
}
