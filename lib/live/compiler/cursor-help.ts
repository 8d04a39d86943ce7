// Completion and help at a position in the code.
import ts from "typescript";
import { withPublicName } from "../../workbook/kernel/inspection.js";
import type { OpenCode } from "./project.js";
import type { Help, Suggestion, Suggestions } from "./types.js";

/** TypeScript sorts the globals and keywords from this rank on. */
const RANK_OF_GLOBALS = "15";

/** The symbol that a name stands for, which for an import is in another file. */
function targetOf(symbol: ts.Symbol, checker: ts.TypeChecker): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** A description's paragraphs, each on one line. */
const unwrapped = (parts: ts.SymbolDisplayPart[] | undefined): string =>
  ts.displayPartsToString(parts).replace(/(?<!\n)\r?\n(?![\r\n]|\s*[-*] ) */g, " ");

function summaryOf(symbol: ts.Symbol, checker: ts.TypeChecker): string {
  const [sentence] = unwrapped(symbol.getDocumentationComment(checker)).split(/(?<=\.) (?=[A-Z`])|\n/);
  return sentence.replaceAll("`", "");
}

export function suggestionsAt({ service, program, file, code, offset }: OpenCode, position: number): Suggestions {
  const found = service.getCompletionsAtPosition(file.fileName, offset + position, { includeSymbol: true });
  const checker = program.getTypeChecker();
  const options = (found?.entries ?? [])
    .filter(({ kind }) => kind !== ts.ScriptElementKind.warning)
    .map(({ name, kind, sortText, symbol }): Suggestion => {
      const summary = symbol ? summaryOf(targetOf(symbol, checker), checker) : "";
      return { name, kind, summary, isGlobal: sortText >= RANK_OF_GLOBALS };
    });
  const span = found?.optionalReplacementSpan;
  const start = span ? span.start - offset : code.slice(0, position).replace(/[\w$]+$/, "").length;
  return { start, options };
}

export function helpAt({ service, file, offset }: OpenCode, position: number): Help | undefined {
  const info = service.getQuickInfoAtPosition(file.fileName, offset + position);
  if (!info) return undefined;
  // A name from an earlier cell is an import here, which TypeScript would mention.
  const signature = ts.displayPartsToString(info.displayParts).replace(/^\(alias\) |\nimport \S+$|shared\$/g, "");
  const start = info.textSpan.start - offset;
  return {
    start,
    end: start + info.textSpan.length,
    signature: withPublicName(signature),
    description: unwrapped(info.documentation),
  };
}
