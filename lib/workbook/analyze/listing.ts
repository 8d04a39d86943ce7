import { peekAtLog, type FoundLog } from "../../event-log/files.js";
import { withoutSecrets } from "../../event-log/secrets.js";
import { oneLine } from "../../insight/display/plain-text.js";
import { applicationName, formatMoment } from "../../insight/report/summary.js";
import { formatCount, formatSize } from "../../insight/units.js";

const MOST_PRINTED = 50;

export interface ListedLog {
  readonly path: string;
  readonly id: string;
  readonly name: string;
  readonly sparkVersion: string;
  readonly startTime: number;
  readonly bytes: number;
  readonly isInProgress: boolean;
}

/** The applications of a folder, the last to start first. Only the start of each log is read. */
export async function listLogs(logs: readonly FoundLog[]): Promise<ListedLog[]> {
  const listed: ListedLog[] = [];
  for (const log of logs) {
    const { id, name, sparkVersion, startTime } = await peekAtLog(log);
    const { path, bytes, isInProgress } = log;
    listed.push({ path: withoutSecrets(path), id, name, sparkVersion, startTime, bytes, isInProgress });
  }
  return listed.sort((a, b) => (b.startTime || 0) - (a.startTime || 0));
}

/** A path as a shell takes it. Readers paste the command, and anyone may have named a file in a shared folder. */
function quoted(path: string): string {
  const safe = path.startsWith("-") ? `./${path}` : path;
  return /^[\w./:@+=-]+$/.test(safe) ? safe : `'${safe.replaceAll("'", "'\\''")}'`;
}

/** One line that tells a log from the others. */
export function factsOf(log: ListedLog): string {
  const { sparkVersion, startTime, bytes, isInProgress } = log;
  const facts = [
    applicationName(log),
    formatMoment(startTime),
    sparkVersion && `Spark ${sparkVersion}`,
    formatSize(bytes),
    isInProgress && "in progress",
  ];
  return oneLine(facts.filter(Boolean).join(" · "));
}

const entryText = (log: ListedLog): string => `${factsOf(log)}\n    ${oneLine(log.path)}`;

export function listingText(folder: string, logs: readonly ListedLog[]): string {
  const unprinted = logs.length - MOST_PRINTED;
  return [
    `${oneLine(withoutSecrets(folder))} holds ${formatCount(logs.length)} event logs, the newest first:\n`,
    ...logs.slice(0, MOST_PRINTED).map(entryText),
    ...(unprinted > 0 ? [`and ${formatCount(unprinted)} more, which --json lists`] : []),
    "\nChoose one by its path, or give two paths to compare them:",
    `    npx shufflebook analyze ${oneLine(quoted(logs[0].path))}`,
  ].join("\n");
}
