/* global window, stemmer */
// Turns text into the terms that the search compares. A query and the pages both go through the same steps.

/** Words that say nothing about the subject. */
const STOP_WORDS = new Set(
  `a about after am an and any are as at be been being but by can could did do does doing for from get gets getting got
  had has have how i if in into is it its me my of on or our s should so than that the their them then there these they
  this to very was we were what when where which while who why will with would you your spark`.split(/\s+/),
);

/**
 * Different ways to say one thing. Text that has any phrase of a line also gets the line's first phrase as a term, so
 * each finds all the others. They are compared by their stems: "hang" covers "hangs" and "hanging".
 */
const SYNONYMS = [
  "out of memory, oom, oomkilled, heap space, not enough memory, memory error, memory limit, memory runs out, exit code 137",
  "straggler, last task, final task, 99 percent, 99, slow task, long task, one task runs, one task takes, one task is slow, one executor does, one executor is, longer than the rest, longer than the others, long tail, 199",
  "hang, hung, stuck, sits at, stays at, stall, freeze, frozen, forever, never finishes, never ends, never completes, no progress, on and on",
  "slow, slower, worse, slowly, sluggish, crawl, longer, too long, so long, ages, hours, expensive",
  "grow, grew, grown, doubled, twice the data, more data",
  "faster, quicker, speed up",
  "skew, uneven, unbalanced, imbalance, lopsided, hot key, hotspot, hot spot, hot partition",
  "single task, one task, 1 task, single partition, one partition, single thread, one core, single core, no parallelism, not parallel",
  "idle, unused, underused, underutilized, utilization, doing nothing, low cpu",
  "small file, tiny file, little file, many files, many output files, lots of files, lots of output files, thousand files, thousands of files, part files, compaction",
  "single file, one file, one output file, single output, single csv, one csv",
  "many, lots, hundreds, thousands, millions",
  "small, tiny, little",
  "large, big, huge, giant, massive, enormous",
  "die, dies, died, dying, dead, crash, killed, lost",
  "ignored, no effect, does nothing, changes nothing, nothing changed, not work, not help, not used, not applied, not chosen, not happen, no faster, no difference",
  "recompute, recalculate, computed again, computed twice, read twice, runs twice, every time, repeatedly, multiple times, several times, every action, each action, reread",
  "explode, explosion, blow up, multiply, multiplies, duplicate rows, more rows, cartesian, cross join, fan out",
  "not in, not exists",
  "cte, common table expression, with clause",
  "dynamic partition pruning, dynamic pruning, dpp",
  "z order, zorder",
  "adaptive, aqe",
  "garbage, gc",
  "cache, persist",
  "database, db, jdbc, postgres, postgresql, mysql, oracle, sql server",
  "pushdown, push down, pushed filters",
  "full scan, full table scan, scans all, reads all, whole table, entire table, all partitions, all files, reads everything",
  "regex, regexp, regular expression, rlike",
  "udf, user defined function",
  "gzip, gz",
  "service, api call, rest api, http",
  "lookup table, dimension table, small table, small side",
  "install, installation, setup, set it up, getting started, download, clone",
  "serialize, serializable, serialise, pickle, pickling",
];

const stems = new Map();
function stemOf(word) {
  if (!stems.has(word)) stems.set(word, stemmer(word));
  return stems.get(word);
}

/** Words and names as they are written. A dot or an underscore inside a name stays in it. */
const namesIn = (text) => text.replace(/n['’]t\b/g, " not").match(/[\p{L}\p{N}]+(?:[._][\p{L}\p{N}]+)*/gu) ?? [];

/** The words of a name: `adaptive.skewJoin` gives adaptive, skew and join, and `AQEShuffleRead` begins with aqe. */
const wordsOf = (name) => name.split(/[._]|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u);

const lowerCase = (word) => word.toLowerCase();
const wordsIn = (text) => namesIn(text).flatMap(wordsOf).map(lowerCase);

/** Filler words may stand inside a phrase without changing it: "not being used" is "not used". */
const FILLERS = new Set([
  "a",
  "an",
  "the",
  "my",
  "our",
  "is",
  "are",
  "be",
  "been",
  "being",
  "getting",
  "really",
  "very",
]);

/** The stems of some words with a space on either side of each, as phrases are compared. */
const stemLine = (words) =>
  ` ${words
    .filter((word) => !FILLERS.has(word))
    .map(stemOf)
    .join(" ")} `;

const CONCEPTS = SYNONYMS.map((line) => {
  const phrases = line.split(", ");
  return { term: `~${phrases[0]}`, pattern: new RegExp(phrases.map((phrase) => stemLine(wordsIn(phrase))).join("|")) };
});

/** Names of several words, whole and between their dots, so that `skewjoin` finds `adaptive.skewJoin.enabled`. */
function compoundsIn(text) {
  const names = namesIn(text).flatMap((name) => (name.includes(".") ? [name, ...name.split(".")] : name));
  return names.filter((name) => wordsOf(name).length > 1).map((name) => stemOf(lowerCase(name)));
}

/** The stems of a text's words, its compound names, and the things that it speaks of under other names. */
window.termsOf = (text) => {
  const words = wordsIn(text);
  const line = stemLine(words);
  return [
    ...words.filter((word) => !STOP_WORDS.has(word)).map(stemOf),
    ...compoundsIn(text),
    ...CONCEPTS.filter(({ pattern }) => pattern.test(line)).map(({ term }) => term),
  ];
};

/** Each two neighbouring words as one term, which lets a phrase count for more than its words far apart. */
window.pairsOf = (text) => {
  const words = wordsIn(text).filter((word) => !STOP_WORDS.has(word));
  return words.slice(1).map((word, index) => `${stemOf(words[index])} ${stemOf(word)}`);
};
