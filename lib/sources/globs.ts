import { fileSystem, resolve, sep } from "#platform";

// Spark's globs are Hadoop's: `*`, `?`, `[a-c]`, `[!a]` and `{a,b}`. Round brackets, `|` and `!` are plain characters.

export interface Glob {
  /** The folder that the pattern starts in, as an absolute path. */
  readonly start: string;
  /** A pattern for each level below that. */
  readonly levels: readonly string[];
}

export const hasWildcards = (text: string): boolean => /[*?[{\\]/.test(text);

/** On Windows a backslash separates folders. Elsewhere it makes the next character plain. */
export const levelsOf = (path: string, separator: string = sep): string[] =>
  path.split(separator === "/" ? "/" : /[/\\]/);

/**
 * Splits a path into its fixed start and its pattern, or gives undefined if it has no pattern. A name such as `[old]`
 * is not a pattern if something really has that name.
 */
export function globOf(path: string, directory: string, separator: string = sep): Glob | undefined {
  const levels = levelsOf(path, separator);
  const firstLevels = (count: number): string =>
    resolve(directory, count === 0 ? "" : `${levels.slice(0, count).join("/")}/`);
  const first = levels.findIndex((level, index) => hasWildcards(level) && !fileSystem.exists(firstLevels(index + 1)));
  if (first < 0) return undefined;
  return { start: firstLevels(first), levels: levels.slice(first).filter((level) => level !== "") };
}

/** The files and folders that match, as absolute paths in order. */
export function expand({ start, levels }: Glob): string[] {
  const pattern = levels.join("/").replace(/\\.|[()|]|^!/g, (text) => (text.length === 1 ? `\\${text}` : text));
  return fileSystem.glob(pattern, start).sort();
}

const GLOB_TOKEN = /\\.?|\[[!^]?(?:\\.|[^\]])+\]|./gsu;

const plain = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

function characterClass(token: string): string {
  const isNegated = /^\[[!^]/.test(token);
  const members = token
    .slice(isNegated ? 2 : 1, -1)
    .replace(/\\?(.)/gsu, (member, character: string) => (member === "-" ? member : plain(character)));
  return `[${isNegated ? "^" : ""}${members}]`;
}

/** What a glob for a single name matches. Undefined if the glob is malformed. */
export function namePattern(glob: string): RegExp | undefined {
  let source = "";
  let openBraces = 0;
  for (const [token] of glob.matchAll(GLOB_TOKEN)) {
    if (token === "[" || token === "\\") return undefined;
    if (token === "*") source += ".*";
    else if (token === "?") source += ".";
    else if (token.startsWith("[")) source += characterClass(token);
    else if (token === "," && openBraces > 0) source += "|";
    else if (token === "{") {
      openBraces++;
      source += "(?:";
    } else if (token === "}" && openBraces > 0) {
      openBraces--;
      source += ")";
    } else source += plain(token.replace(/^\\/, ""));
  }
  try {
    return new RegExp(`^${source}$`, "su");
  } catch {
    // A brace was left open, or a range runs backwards.
    return undefined;
  }
}
