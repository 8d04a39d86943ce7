import { compileDatePattern, type DatePattern } from "../../../values/date-pattern.js";

// The datetime patterns that could read a text. Each comes padded, as in dd/MM/yyyy, and unpadded, as in d/M/yyyy.

const NUMERIC_DATES = ["/", "-", "."].flatMap((mark) =>
  ["dd MM yyyy", "MM dd yyyy", "yyyy MM dd", "dd MM yy", "MM dd yy", "yy MM dd"].map((order) =>
    order.replaceAll(" ", mark),
  ),
);
const DATES_WITH_NAMES = ["dd MMM yyyy", "dd-MMM-yyyy", "dd/MMM/yyyy", "ddMMMyyyy", "dd-MMM-yy", "dd MMM yy"]
  .concat("MMM dd, yyyy", "MMM dd yyyy", "yyyy-MMM-dd")
  .flatMap((pattern) => [pattern, pattern.replace("MMM", "MMMM")]);
const MONTHS_OF_YEARS = ["MM/yyyy", "MMM yyyy", "MMMM yyyy", "MMM-yyyy"];

const unpadded = (pattern: string): string => pattern.replace(/\b(dd|MM)\b/g, (field) => field[0]);

/** Text such as 1.2.10 is far more often a version than a date. */
const isLikeVersion = (pattern: string): boolean => pattern.includes(".") && !pattern.includes("yyyy");

let datePatterns: Map<string, DatePattern> | undefined;

function compiledDatePatterns(): Map<string, DatePattern> {
  if (datePatterns) return datePatterns;
  const padded = [...NUMERIC_DATES, ...DATES_WITH_NAMES];
  const all = [...padded, ...MONTHS_OF_YEARS, ...padded.filter((pattern) => !isLikeVersion(pattern)).map(unpadded)];
  datePatterns = new Map(all.map((pattern) => [pattern, compileDatePattern(pattern)]));
  return datePatterns;
}

/** A quick test for text that could be a date, so that most other text is never tried against the patterns. */
const DATE = /^(?:\d{1,4}[-/. ]?[a-z]{3,9}|\d{1,4}[-/.]\d\d?|[a-z]{3,9} \d\d?,?|[a-z]{3,9}|\d\d)[-/. ]?\d{1,4}$/i;
const TIME = /(,? |T)([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?( ?[AP]M)?( ?(?:Z|[+-]\d\d:?\d\d))?$/i;

/** The padded pattern of a time comes first, if it fits. */
function timePatterns([, gap, hour, seconds, fraction, halfOfDay, offset]: RegExpExecArray): string[] {
  if (halfOfDay && !(Number(hour) >= 1 && Number(hour) <= 12)) return [];
  const before = gap.length === 1 && gap !== " " ? "'T'" : gap;
  const letter = halfOfDay ? "h" : "H";
  let rest = seconds ? ":mm:ss" : ":mm";
  if (fraction) rest += fraction.length <= 4 ? ".SSS" : ".SSSSSSSSS";
  if (halfOfDay) rest += halfOfDay.replace(/[AP]M/i, "a");
  if (offset) rest += offset.replace(/\S+/, (text) => (text.length === 5 ? "Z" : "XXX"));
  return hour.length === 2 ? [before + letter + letter + rest, before + letter + rest] : [before + letter + rest];
}

const MOST_REMEMBERED = 100_000;

/** Gives a function that lists the patterns which read a text. It gives the same array for texts of the same kind. */
export function datePatternFinder(): (text: string) => readonly string[] {
  const none: readonly string[] = [];
  const patternsOfDates = new Map<string, readonly string[]>();
  const sharedLists = new Map<string, readonly string[]>([["", none]]);
  const withTimes = new Map<readonly string[], Map<string, readonly string[]>>();

  function patternsOfDate(date: string): readonly string[] {
    const known = patternsOfDates.get(date);
    if (known || !DATE.test(date)) return known ?? none;
    // A year such as 0001 is a placeholder, and a column of those is better left as text.
    const digitRun = /\d{3,}/.exec(date)?.[0];
    if (digitRun && !/^[12]\d{3}$/.test(digitRun)) return none;
    const fitting = [...compiledDatePatterns()].filter(
      ([pattern, { parseDate }]) => pattern.includes("yyyy") === Boolean(digitRun) && parseDate(date) !== null,
    );
    const patterns = fitting.map(([pattern]) => pattern);
    const shared = sharedLists.get(patterns.join()) ?? patterns;
    sharedLists.set(patterns.join(), shared);
    if (patternsOfDates.size < MOST_REMEMBERED) patternsOfDates.set(date, shared);
    return shared;
  }

  return (text) => {
    const time = TIME.exec(text);
    const dates = patternsOfDate(time ? text.slice(0, time.index) : text);
    if (!time || dates === none) return dates;
    const times = timePatterns(time);
    const byTime = withTimes.get(dates) ?? new Map<string, readonly string[]>();
    const patterns = byTime.get(times[0]) ?? dates.flatMap((date) => times.map((each) => date + each));
    withTimes.set(dates, byTime.set(times[0], patterns));
    return patterns;
  };
}
