// What a page and its TypeScript worker say to each other. Every position is an offset in the code that was given.

/** The declaration files that code is checked against, by their paths from the package's folder. */
export type Declarations = Readonly<Record<string, string>>;

/** Where the site keeps them, in its assets folder. */
export const DECLARATIONS_ASSET = "live/declarations.json";

export interface CodeContext {
  /** The cells whose declarations the code may use, in order. */
  readonly earlierCells?: readonly string[];
  /** Makes the code a file, such as an exercise, which is checked strictly. Without it the code is a cell. */
  readonly path?: string;
}

export interface CodeProblem {
  readonly kind: "syntax" | "trap" | "type";
  readonly start: number;
  readonly end: number;
  /** The line of `start`, counting from 1. */
  readonly line: number;
  readonly message: string;
}

export interface Suggestion {
  readonly name: string;
  /** TypeScript's word for it, such as "method" or "const". */
  readonly kind: string;
  /** The first sentence of its description. */
  readonly summary: string;
  /** Whether it is a global or a keyword, which is less likely to be wanted than a name of the reader's own. */
  readonly isGlobal: boolean;
}

export interface Suggestions {
  /** Where the text that a suggestion replaces begins. */
  readonly start: number;
  readonly options: readonly Suggestion[];
}

export interface Help {
  readonly start: number;
  readonly end: number;
  readonly signature: string;
  readonly description: string;
}

export interface CommonJs {
  readonly code: string;
  /** For each line of `code`, the source's line that it came from, counting from 1. */
  readonly sourceLines: readonly number[];
}
