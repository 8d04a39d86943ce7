/**
 * What each engine's query of this name must give. `columns` go into the answer's digest, in the order of the rows if
 * `isOrdered`. A `large` result is computed in full and thrown away when timed, and the others come to the caller.
 */
export const QUERIES = {
  "CSV scan and group": { columns: ["make", "n"] },
  "Parquet scan with a filter": { columns: ["n", "fines"] },
  "cached group, few keys": { columns: ["state", "n", "fines"], cached: ["state", "fine"] },
  "cached group, a million keys": { columns: ["account", "n", "fines"], cached: ["account", "fine"], large: true },
  "broadcast join": { columns: ["Description", "n", "fines"] },
  "big join on a long": { columns: ["state", "n", "paid"] },
  "big join on a string": { columns: ["state", "n", "paid"] },
  sort: { columns: ["summons", "fine"], isOrdered: true, large: true },
  "top-N": { columns: ["summons", "plate", "fine"], isOrdered: true },
  window: { columns: ["summons", "nth"], large: true },
  "partitioned Parquet write": { columns: ["month", "n", "fines", "plates"], writes: true },
  "group by a key for each row": { columns: ["receipt", "n", "fines"], large: true, isOursAlone: true },
};

const keys = (rows) => `(SELECT xxhash64(id) AS key, id FROM range(0, ${rows}, 1, 1))`;
const hashJoin = (hint) => (rows) =>
  `SELECT /*+ ${hint}(built) */ built.id FROM ${keys(1000)} streamed JOIN ${keys(rows)} built USING (key)`;

/** Queries whose operator cannot spill, by the number of rows that it must hold. */
export const UNSPILLABLE_QUERIES = {
  "broadcast hash join": hashJoin("BROADCAST"),
  "shuffled hash join": hashJoin("SHUFFLE_HASH"),
  "window over one group": (rows) => `SELECT sum(id) OVER (PARTITION BY id < 0 ORDER BY key) FROM ${keys(rows)}`,
};

const mix = (hash, word) => {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
};

/** Sums of doubles differ in their last digits with the order of adding, so a number counts to the cent. */
function hashOf(value, seed) {
  if (value === null || value === undefined) return mix(seed, -1);
  // A decimal with more digits than a double holds may come as text.
  const isText = typeof value === "string" && !/^-?\d+\.\d+$/.test(value);
  if (isText) return [...value].reduce((hash, letter) => mix(hash, letter.codePointAt(0)), seed);
  const size = Number(value);
  const rounded = Math.round(size < 1e7 ? size * 100 : size + 0.005);
  return mix(mix(seed, rounded | 0), (rounded / 2 ** 32) | 0);
}

/** `columns` have a `length` and an `at(row)`. */
export function digestOf(columns, isOrdered) {
  let total = 0;
  for (let row = 0; row < columns[0].length; row++) {
    const hash = columns.reduce((seed, column) => hashOf(column.at(row), seed), isOrdered ? row : 0);
    total = (total + hash) | 0;
  }
  return `${columns[0].length} rows, digest ${(total >>> 0).toString(16)}`;
}
