import { progressText } from "./text-report.js";

const ERASE_LINE = "\r\x1b[K";

/** Draws a bar on the terminal's last line, through stderr. Where stderr goes to a file, nothing is drawn. */
export function showTerminalProgress(graded: number, total: number): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(ERASE_LINE + progressText(graded, total));
}

/** Erases the bar. Call this before printing, or the text lands on the bar's line. */
export function removeTerminalProgress(): void {
  if (process.stderr.isTTY) process.stderr.write(ERASE_LINE);
}
