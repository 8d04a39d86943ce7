const MOST_PROBLEMS = 5;

/** A reason for not running a cell. */
export interface Problem {
  readonly line: number;
  readonly message: string;
  /** Set when the line is in a file that the cell imports. */
  readonly file?: string;
}

export const lineOf = (text: string, line: number): string | undefined => text.split(/\r?\n/)[line - 1]?.trim();

/** A cell that does not compile, or holds one of JavaScript's traps. None of it has run. */
export class CellError extends Error {
  override readonly name = "CellError";

  constructor(problems: readonly Problem[], text: string) {
    const messagesAt = new Map<string, Set<string>>();
    for (const { line, message, file } of problems) {
      const place = file ? `${file}, line ${line}` : `line ${line}: ${lineOf(text, line) ?? "(the end of the cell)"}`;
      const messages = messagesAt.get(place) ?? new Set<string>();
      messages.add(message);
      messagesAt.set(place, messages);
    }
    const described = [...messagesAt].map(([place, messages]) => [...messages, `  at ${place}`].join("\n"));
    const more = described.length > MOST_PROBLEMS ? [`And ${described.length - MOST_PROBLEMS} more.`] : [];
    super([...described.slice(0, MOST_PROBLEMS), ...more].join("\n\n"));
  }
}
