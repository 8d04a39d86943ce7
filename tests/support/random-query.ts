import { seededRandom } from "./random.js";

type Type = "int" | "long" | "double" | "string";
type Columns = Record<string, Type>;
interface Frame {
  source: string;
  columns: Columns;
}

const TICKETS: Columns = {
  id: "long",
  plate: "string",
  state: "string",
  ptype: "string",
  issued: "string",
  code: "int",
  make: "string",
  year: "int",
  fine: "double",
};

/**
 * A query over the reference tickets `a` and `b`, as source that is both PySpark and JavaScript. Its rows never depend on
 * how they are partitioned: limits follow a total order, and every sum is exact.
 */
export function randomQuery(seed: number): string {
  const { below, pick, some } = seededRandom(seed);
  let names = 0;
  const quoted = (list: string[]) => list.map((name) => `"${name}"`).join(", ");

  function value(columns: Columns): [string, Type] {
    const [name, type] = pick(Object.entries(columns));
    if (type === "string") {
      return pick<[string, Type]>([
        [`lower(${name})`, type],
        [`substring(${name}, ${1 + below(2)}, 1)`, type],
        [`length(${name})`, "int"],
        [`coalesce(${name}, 'none')`, type],
        [`concat(${name}, '-')`, type],
        [`CASE WHEN ${condition(columns)} THEN ${name} END`, type],
      ]);
    }
    return [
      pick([
        `${name} % ${2 + below(5)}`,
        `abs(${name} - 30)`,
        `coalesce(${name}, 0)`,
        `if(${condition(columns)}, ${name}, 1)`,
        `-${name}`,
      ]),
      type,
    ];
  }

  function condition(columns: Columns, depth = 0): string {
    if (depth < 2 && below(3) === 0) {
      const [left, right] = [condition(columns, depth + 1), condition(columns, depth + 1)];
      return pick([`(${left} AND ${right})`, `(${left} OR ${right})`, `NOT (${left} AND ${right})`]);
    }
    const [name, type] = pick(Object.entries(columns));
    const typed =
      type === "string"
        ? [
            `${name} > '${pick(["C", "G", "NY"])}'`,
            `${name} LIKE '%${pick(["A", "N", "1"])}%'`,
            `${name} <> 'NY'`,
            `${name} IN ('NY', 'PAS', 'FORD')`,
          ]
        : [`${name} ${pick([">", ">=", "<>", "<"])} ${pick([2, 21, 50, 2005])}`, `${name} % 2 = 0`];
    return pick([...typed, ...typed, `${name} IS NOT NULL`]);
  }

  const keep = (columns: Columns, kept: string[]) => Object.fromEntries(kept.map((name) => [name, columns[name]]));

  function aggregate({ source, columns }: Frame): Frame {
    const keys = below(6) === 0 ? [] : some(Object.keys(columns), 2);
    const result = keep(columns, keys);
    const calls = Array.from({ length: 1 + below(3) }, () => {
      const [name, type] = pick(Object.entries(columns));
      const numeric: [string, Type][] =
        type === "string"
          ? []
          : [
              [`sum(${name})`, type === "double" ? type : "long"],
              [`floor(avg(${name}))`, "long"],
            ];
      const [call, callType] = pick<[string, Type]>([
        ["count(*)", "long"],
        [`count(${name})`, "long"],
        [`count(DISTINCT ${name})`, "long"],
        [`${pick(["min", "max"])}(${name})`, type],
        ...numeric,
      ]);
      result[`n${names}`] = callType;
      return `F.expr("${call} AS n${names++}")`;
    });
    return { source: `${source}.groupBy(${quoted(keys)}).agg(${calls.join(", ")})`, columns: result };
  }

  /** The other side has few rows for each key, so that the result stays small. */
  function join({ source, columns }: Frame): Frame {
    const [key, type] = pick(Object.entries(columns));
    const [own, extra] = [`n${names++}`, `n${names++}`];
    const from = pick(Object.keys(TICKETS).filter((name) => TICKETS[name] === type));
    const hint = pick(["", "", '.hint("broadcast")', '.hint("merge")', '.hint("merge")', '.hint("shuffle_hash")']);
    const how = pick(["inner", "inner", "left", "right", "full", "semi", "anti"]);
    const byName = below(2) === 0;
    const other = `b.filter("${condition(TICKETS)}").selectExpr("${key in TICKETS && TICKETS[key] === type ? key : from} AS ${byName ? key : own}", "code % 2 AS ${extra}").distinct()${hint}`;
    const added: Columns = { ...(!byName && { [own]: type }), [extra]: "int" };
    const rest = below(2) === 0 ? "" : ` AND ${condition({ ...columns, ...added })}`;
    const on = byName ? `"${key}"` : `F.expr("${key} ${pick(["=", "=", "<=>"])} ${own}${rest}")`;
    return {
      source: `${source}.join(${other}, ${on}, "${how}")`,
      columns: /semi|anti/.test(how) ? columns : { ...columns, ...added },
    };
  }

  function step(frame: Frame): Frame {
    const { source, columns } = frame;
    const all = Object.keys(columns);
    const then = (call: string, next = columns) => ({ source: `${source}.${call}`, columns: next });
    const orders = (keys: string[]) =>
      keys.map((name) => pick([`"${name}"`, `F.desc("${name}")`, `F.asc_nulls_last("${name}")`])).join(", ");
    const kept = some(all, 4);
    const [computed, type] = value(columns);
    const name = below(4) === 0 ? pick(all) : `n${names++}`;
    return pick([
      () => then(`filter("${condition(columns)}")`),
      () => then(`filter("${condition(columns)}")`),
      () => then(`withColumn("${name}", F.expr("${computed}"))`, { ...columns, [name]: type }),
      () => then(`select(${quoted(kept)})`, keep(columns, kept)),
      () => then(`select(${quoted(kept)}).distinct()`, keep(columns, kept)),
      () => join(frame),
      () => join(frame),
      () => join(frame),
      () => aggregate(frame),
      () => aggregate(frame),
      () => then(`union(${source.replace(/^a/, "b")})`),
      () => then(`${pick(["orderBy", "sortWithinPartitions"])}(${orders(some(all, 2))})`),
      () => then(`orderBy(${orders(all)}).limit(${1 + below(40)})`),
      () =>
        then(
          `repartition(${pick([`${2 + below(5)}`, quoted(some(all, 2)), `${2 + below(5)}, ${quoted(some(all, 2))}`])})`,
        ),
      () => then(`coalesce(${1 + below(3)})`),
    ])();
  }

  let frame: Frame = { source: "a", columns: TICKETS };
  for (let steps = 2 + below(5); steps > 0; steps--) frame = step(frame);
  return frame.source;
}
