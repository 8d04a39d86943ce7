const MOST_SHOWN = 3;

export interface CompilerErrors {
  /** What fails the answer outright: its first syntax error (the rest mostly follow from it), or else its traps. */
  readonly fatal?: string;
  /** The answer's first type errors, which do not fail it by themselves. */
  readonly types?: string;
}

export interface Problem {
  /** The offset in the code. */
  readonly start: number;
  readonly message: string;
}

/** Each kind of problem is looked for only if the kinds before it have not failed the answer. */
export type ProblemFinders = Record<"syntax" | "traps" | "types", () => readonly Problem[]>;

/** Words what a compiler finds in a learner's code, and points at each place. */
export function describeProblems(path: string, code: string, find: ProblemFinders): CompilerErrors {
  function describe(kind: string, { start, message }: Problem): string {
    const linesSoFar = code.slice(0, start).split("\n");
    const line = linesSoFar.length;
    const text = code.split(/\r?\n/)[line - 1];
    const indent = linesSoFar[line - 1].replace(/[^\t]/g, " ");
    return [`${kind} in ${path}, line ${line}: ${message}`, `  ${text}`, `  ${indent}^`].join("\n");
  }
  const describeFirst = (kind: string, problems: readonly Problem[], count: number): string =>
    problems
      .slice(0, count)
      .map((problem) => describe(kind, problem))
      .join("\n");

  const fatal = describeFirst("Syntax error", find.syntax(), 1) || describeFirst("Mistake", find.traps(), MOST_SHOWN);
  return fatal ? { fatal } : { types: describeFirst("Type error", find.types(), MOST_SHOWN) };
}
