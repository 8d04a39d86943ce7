// Arrays for the random queries to use as keys. DuckDB orders the nulls within arrays otherwise than Spark does. So to
// DuckDB an array is its rank in one of the lists below, which are written out in Spark's order.

interface ArrayFamily {
  type: string;
  /** In ascending order. Each group holds arrays that are equal in SQL. */
  groups: unknown[][][];
}

const fractions = [
  [[]],
  [[null]],
  [[null, 1]],
  [[-Infinity]],
  [[-1.5, NaN]],
  [[0], [-0]],
  [
    [0, null],
    [-0, null],
  ],
  [
    [0, -0],
    [-0, 0],
  ],
  [[1.5]],
  [[Infinity]],
  [[NaN]],
  [
    [NaN, 0],
    [NaN, -0],
  ],
];

export const ARRAY_FAMILIES: ArrayFamily[] = [
  { type: "array<double>", groups: fractions },
  {
    type: "array<array<double>>",
    groups: [
      [[]],
      [[null]],
      [[[]]],
      [[[], []]],
      [[[null]]],
      [[[0]], [[-0]]],
      [
        [[0], [1]],
        [[-0], [1]],
      ],
      [[[0, 1]], [[-0, 1]]],
      [[[NaN], null]],
    ],
  },
  {
    type: "array<string>",
    groups: [[[]], [[null]], [[""]], [["", ""]], [["a"]], [["a", null]], [["a", "b"]], [["ab"]], [["～"]], [["😀"]]],
  },
  { type: "array<float>", groups: fractions },
  { type: "array<bigint>", groups: [[[]], [[null]], [[-10]], [[-9]], [[0]], [[0, 0]], [[9]], [[10]], [[2 ** 40]]] },
];

function literal(value: unknown): string {
  if (Array.isArray(value)) return `array(${value.map(literal).join(", ")})`;
  if (typeof value === "number") return `double('${Object.is(value, -0) ? "-0.0" : value}')`;
  return value === null ? "NULL" : `'${value}'`;
}

/** Query text has `@0`, `@1` and so on for the family's arrays, until it is spelled out for one engine. */
export function arrayKeys({ type, groups }: ArrayFamily) {
  const arrays = groups.flatMap((group, rank) => group.map((value) => ({ value, rank })));
  const placeholders = arrays.map((_, index) => `@${index}`);
  const all = placeholders.join(", ");
  // One index is past the end, which gives null.
  const indexCount = arrays.length + 1;
  return {
    placeholders,
    /** One of the arrays, or null, as a column of whole numbers decides. */
    chosenBy: (column: string) => `@[${column}]`,
    asArrays: (text: string) =>
      text
        .replace(/@\[(\w+)]/g, `get(array(${all}), int($1 % ${indexCount}))`)
        .replace(/@(\d+)/g, (_, index) => `CAST(${literal(arrays[index].value)} AS ${type})`),
    asRanks: (text: string) =>
      text
        .replace(/@\[(\w+)]/g, `[${all}][$1 % ${indexCount} + 1]`)
        .replace(/@(\d+)/g, (_, index) => `CAST(${arrays[index].rank} AS INT)`),
    arrayOfRank: (rank: number | null) => (rank === null ? null : groups[rank][0]),
  };
}
