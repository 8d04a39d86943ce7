// Tells why something failed, from the words of Spark, the JVM, Python or the cluster manager. One message often names
// several troubles, as when a fetch failed because a disk was full. So the table runs from the most telling words to
// the least, and the first cause that any message matches is the answer.
import type { ApplicationExecutor, ApplicationRecord } from "../../../../records/application.js";
import type { TaskFailure } from "../../../../records/logged.js";
import { remedyFor, type CauseName, type Diagnosis } from "./cause-remedies.js";

/** A message, and whether it came from an executor or from the driver. */
export interface Clue {
  readonly text: string;
  readonly isFromExecutor: boolean;
}

export interface Cause extends Diagnosis {
  readonly name: CauseName;
  /** The line of the message that gave it away. */
  readonly quotation: string;
}

const exitCode = (codes: string): string => String.raw`exit(?:ed with)? ?(?:code|status)(?: is)?:? ?(?:${codes})\b`;
const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join("|"), "i");

const SIGNS: readonly [CauseName, RegExp][] = [
  ["resultSize", /bigger than spark\.driver\.maxResultSize/],
  ["broadcastTooLarge", /Cannot broadcast the table|Not enough memory to build and broadcast/],
  ["broadcastTimeout", /Could not execute broadcast in|spark\.sql\.broadcastTimeout/],
  ["fullDisk", /No space left on device|Disk quota exceeded|ephemeral[ -](local )?storage|local-dirs (are bad|usable)/],
  ["pythonMemory", /\b(_?Array|Arrow)?MemoryError\b/],
  ["nativeMemory", /Could not allocate native memory|std::bad_alloc|\b[GC]pu\w*OOM\b/],
  ["overhead", /exceeding (physical |virtual )?memory limits|beyond (the ')?physical'? memory|OOMKilled/i],
  ["overhead", /direct buffer memory|OutOfDirectMemoryError/i],
  ["heap", anyOf("OutOfMemoryError", "UNABLE_TO_ACQUIRE_MEMORY", "GC overhead limit", exitCode("52"))],
  ["pythonWorker", /Python worker exited unexpectedly/],
  ["machineTaken", /preempt|decommission|spot (instance|interrupt|kill)|\*lost\* node|worker lost|node (was )?lost/i],
  ["machineTaken", /deleted by a user or the framework|\bEvicted\b/],
  ["killed", anyOf(exitCode("137|143"))],
  ["heartbeat", /heartbeat timed out/],
  ["missingFile", /FileNotFoundException(?!.*(shuffle_|blockmgr-))|FILE_NOT_EXIST|PATH_NOT_FOUND|Path does not exist/],
  ["access", /AccessDenied|AccessControlException|Permission denied|403 Forbidden/],
  ["missingCode", /ModuleNotFoundError|ImportError|ClassNotFoundException|NoClassDefFoundError|NoSuchMethodError/],
  ["userCode", /PythonException|Traceback \(most recent call last\)/],
  ["userCode", /FAILED_EXECUTE_UDF|Failed to execute user defined function|USER_RAISED_EXCEPTION/],
  ["badValue", /CAST_INVALID_INPUT|CAST_OVERFLOW|_BY_ZERO|ARITHMETIC_OVERFLOW|NUMERIC_VALUE_OUT_OF_RANGE/],
  ["badValue", /INVALID_ARRAY_INDEX|CANNOT_PARSE_TIMESTAMP|spark\.sql\.ansi\.enabled/],
  ["badFile", /FAILED_READ_FILE|MALFORMED_RECORD|Malformed records|is not a Parquet file|column cannot be converted/],
  ["deepPlan", /StackOverflowError/],
  ["badQuery", /AnalysisException|ParseException|UNRESOLVED_|TABLE_OR_VIEW_NOT_FOUND|SQLSTATE: 42/],
  ["executorLost", /ExecutorLostFailure|Remote RPC client disassociated|Command exited with code/],
  ["fetchFailed", /FetchFailed|Missing an output location for shuffle/],
  ["shutDown", /SparkContext (was|has been) shut ?down|stopped SparkContext/],
  ["cancelled", /\bcancell?(ed|ation)\b/i],
];

/** These say that something went away, and not why. Another message may know. */
const SYMPTOMS: readonly CauseName[] = ["executorLost", "fetchFailed", "shutDown", "unknown"];

export const isSymptom = ({ name }: Cause): boolean => SYMPTOMS.includes(name);

export function clueFrom({ kind, exception, message, rootCause }: TaskFailure): Clue {
  const label = kind === "fetchFailed" ? "FetchFailed" : kind === "executorLost" ? "ExecutorLostFailure" : exception;
  return { text: `${label ? `${label}: ` : ""}${message}\n${rootCause ?? ""}`, isFromExecutor: true };
}

export function clueFromLoss({ removalReason = "" }: ApplicationExecutor): Clue {
  return { text: `ExecutorLostFailure: ${removalReason}`, isFromExecutor: true };
}

const LONGEST_QUOTATION = 240;
/** Spark wraps a task's error in words of its own. */
const WRAPPING = /^.*Lost task \S+ in stage \S+ \(TID [^)]*\)(?: \([^)]*\))?: /;
/** Python gives the error after its traceback, and a frame as `File "job.py", line 3, in f`. */
const PYTHON_ERROR = /^(?!org\.|java\.)[\w.]+(?:Error|Exception|Exit|Interrupt)\b.*/gm;
const PYTHON_FRAME = /File "(?![^"]*pyspark)([^"]+)", line (\d+)/g;

function lineWith(pattern: RegExp, text: string): string {
  const error = text.includes("Traceback (most") ? [...text.matchAll(PYTHON_ERROR)].at(-1) : undefined;
  const frame = [...text.matchAll(PYTHON_FRAME)].at(-1);
  if (error) return `${error[0].slice(0, LONGEST_QUOTATION)}${frame ? ` (${frame[1]}, line ${frame[2]})` : ""}`;
  const lines = text.split("\n");
  const line = (lines.find((each) => pattern.test(each)) ?? lines[0]).replace(WRAPPING, "").trim();
  if (line.length <= LONGEST_QUOTATION) return line;
  const match = Math.max(0, line.search(pattern));
  const from = match < LONGEST_QUOTATION / 2 ? 0 : match - LONGEST_QUOTATION / 4;
  return `${from > 0 ? "..." : ""}${line.slice(from, from + LONGEST_QUOTATION)}...`;
}

export function causeOf(clues: readonly Clue[], application: ApplicationRecord): Cause {
  for (const [sign, pattern] of SIGNS) {
    const clue = clues.find(({ text }) => pattern.test(text));
    if (!clue) continue;
    const name = sign === "heap" && !clue.isFromExecutor ? "driverHeap" : sign;
    return { name, quotation: lineWith(pattern, clue.text), ...remedyFor(name, application) };
  }
  const quotation = lineWith(/\S/, clues.at(0)?.text ?? "");
  return { name: "unknown", quotation, ...remedyFor("unknown", application) };
}

/** The sentences that give a cause and the words that it was read from. */
export const inWords = ({ reason, quotation }: Cause): string =>
  quotation ? `${reason} The log says: "${quotation}"` : reason;
