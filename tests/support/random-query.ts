import { ARRAY_FAMILIES, arrayKeys } from "./array-keys.js";
import { seededRandom } from "./random.js";

type Type = "int" | "long" | "double" | "string" | "array";
type Columns = Record<string, Type>;
interface Frame {
  source: string;
  sql: string;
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

/** With arrays there are fewer other columns, so that an array is often the key. */
const TICKETS_WITH_ARRAYS: Columns = { id: "long", state: "string", code: "int", tags: "array", marks: "array" };

const isNumber = (type: Type) => type !== "string" && type !== "array";

/** Choices that must not change a query's rows. */
export interface Variant {
  /** For every join, in place of a random one. */
  hint?: string;
  /** Caches some of the steps. */
  caches?: boolean;
  /** What stands for the tickets `a` and `b`. */
  inputs?: [string, string];
}

/**
 * A query over the reference tickets `a` and `b`: as source that is both PySpark and JavaScript, and as SQL that means the same to
 * DuckDB. Its rows never depend on how they are partitioned: limits and windows follow a total order, and every sum is exact.
 */
export function randomQuery(seed: number, variant: Variant = {}) {
  return randomFrame(seed, variant);
}

/** A query whose tickets also have two columns of arrays. `fromDuckDb` turns a row of its SQL into the engine's. */
export function randomArrayQuery(seed: number, variant: Variant = {}) {
  const arrays = arrayKeys(ARRAY_FAMILIES[seed % ARRAY_FAMILIES.length]);
  const { source, sql, columns } = randomFrame(seed, variant, arrays);
  const types = Object.values(columns);
  return {
    source: arrays.asArrays(source),
    sql: arrays.asRanks(sql),
    fromDuckDb: (row) => row.map((value, index) => (types[index] === "array" ? arrays.arrayOfRank(value) : value)),
  };
}

function randomFrame(
  seed: number,
  { hint, caches, inputs = ["a", "b"] }: Variant,
  arrays?: ReturnType<typeof arrayKeys>,
): Frame {
  const { below, pick, some } = seededRandom(seed);
  let names = 0;
  const quoted = (list: string[]) => list.map((name) => `"${name}"`).join(", ");

  const ticketColumns = arrays ? TICKETS_WITH_ARRAYS : TICKETS;
  const anArray = () => pick(arrays.placeholders);

  function tickets(side: 0 | 1): Frame {
    const frame = { source: inputs[side], sql: `SELECT * FROM ${"ab"[side]}`, columns: ticketColumns };
    if (!arrays) return frame;
    const list = ["id", "state", "code", `${arrays.chosenBy("id")} AS tags`, `${arrays.chosenBy("code")} AS marks`];
    return {
      ...frame,
      source: `${frame.source}.selectExpr(${quoted(list)})`,
      sql: `SELECT ${list} FROM (${frame.sql})`,
    };
  }

  function value(columns: Columns): [string, Type] {
    const [name, type] = pick(Object.entries(columns));
    if (type === "array") {
      return [pick([`coalesce(${name}, ${anArray()})`, `if(${condition(columns)}, ${name}, ${anArray()})`]), type];
    }
    if (type === "string") {
      return pick<[string, Type]>([
        [`lower(${name})`, type],
        [`substring(${name}, ${1 + below(2)}, 1)`, type],
        [`length(${name})`, "int"],
        [`coalesce(${name}, 'none')`, type],
        [`${name} || '-'`, type],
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
      const left = condition(columns, depth + 1);
      const right = condition(columns, depth + 1);
      return pick([`(${left} AND ${right})`, `(${left} OR ${right})`, `NOT (${left} AND ${right})`]);
    }
    const [name, type] = pick(Object.entries(columns));
    if (type === "array") {
      const members = Array.from({ length: 6 }, anArray).join(", ");
      return pick([
        `${name} ${pick([">", "<=", "<>"])} ${anArray()}`,
        `${name} IN (${members})`,
        `${name} IS NOT NULL`,
      ]);
    }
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

  function aggregate({ source, sql, columns }: Frame): Frame {
    const keys = below(6) === 0 ? [] : some(Object.keys(columns), 2);
    const result = keep(columns, keys);
    const calls = Array.from({ length: 1 + below(3) }, () => {
      const [name, type] = pick(Object.entries(columns));
      const numeric: [string, Type][] = !isNumber(type)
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
      return `${call} AS n${names++}`;
    });
    return {
      source: `${source}.groupBy(${quoted(keys)}).agg(${calls.map((call) => `F.expr("${call}")`).join(", ")})`,
      sql: `SELECT ${[...keys, ...calls]} FROM (${sql})${keys.length > 0 ? ` GROUP BY ${keys}` : ""}`,
      columns: result,
    };
  }

  /** The other side has few rows for each key, so that the result stays small. */
  function join({ source, sql, columns }: Frame): Frame {
    const [key, type] = pick(Object.entries(columns));
    const own = `n${names++}`;
    const extra = `n${names++}`;
    const from = pick(Object.keys(ticketColumns).filter((name) => ticketColumns[name] === type));
    const drawn = pick([undefined, undefined, "broadcast", "merge", "merge", "shuffle_hash"]);
    const how = pick(["inner", "inner", "left", "right", "full", "semi", "anti"]);
    const byName = below(2) === 0;
    const test = condition(ticketColumns);
    const selected = [`${ticketColumns[key] === type ? key : from} AS ${byName ? key : own}`, `code % 2 AS ${extra}`];
    const other = `${tickets(1).source}.filter("${test}").selectExpr(${quoted(selected)}).distinct()${(hint ?? drawn) ? `.hint("${hint ?? drawn}")` : ""}`;
    const added: Columns = { ...(!byName && { [own]: type }), [extra]: "int" };
    const rest = below(2) === 0 ? "" : ` AND ${condition({ ...columns, ...added })}`;
    const on = `(${key} ${pick(["=", "=", "IS NOT DISTINCT FROM"])} ${own})${rest}`;
    const result = { ...(byName && { [key]: type }), ...columns, ...(!/semi|anti/.test(how) && added) };
    const otherSql = `SELECT DISTINCT ${selected} FROM ${arrays ? `(${tickets(1).sql})` : "b"} WHERE ${test}`;
    return {
      source: `${source}.join(${other}, ${byName ? `"${key}"` : `F.expr("${on}")`}, "${how}")`,
      sql: `SELECT ${Object.keys(result)} FROM (${sql}) l ${how} JOIN (${otherSql}) r ${byName ? `USING (${key})` : `ON ${on}`}`,
      columns: result,
    };
  }

  const orderText = (keys: string[]) =>
    keys.map((name) => `${name} ${pick(["ASC NULLS FIRST", "DESC NULLS LAST", "ASC NULLS LAST"])}`);
  const orderColumns = (orders: string[]) =>
    orders
      .map((order) =>
        order.replace(
          /(\w+) (\w+) NULLS (\w+)/,
          (_, name, way, nulls) => `F.${`${way}_nulls_${nulls}`.toLowerCase()}("${name}")`,
        ),
      )
      .join(", ");

  function windowCall(columns: Columns): [string, Type] {
    const all = Object.keys(columns);
    const [name, type] = pick(Object.entries(columns));
    const keys = below(5) === 0 ? "" : `PARTITION BY ${some(all, 2).join(", ")} `;
    const [loose, total] = [some(all, 2), all].map((by) => `${keys}ORDER BY ${orderText(by).join(", ")}`);
    const [aggregate, aggregateType] = pick<[string, Type]>([
      [`count(${name})`, "long"],
      [`max(${name})`, type],
      !isNumber(type) ? [`min(${name})`, type] : [`sum(${name})`, type === "double" ? type : "long"],
    ]);
    const frame = pick([
      "UNBOUNDED PRECEDING AND CURRENT ROW",
      "2 PRECEDING AND 1 FOLLOWING",
      "3 PRECEDING AND 1 PRECEDING",
    ]);
    const number = all.find((column) => isNumber(columns[column]));
    return pick<[string, Type]>([
      [`${pick(["rank", "dense_rank"])}() OVER (${loose})`, "int"],
      [`${pick(["row_number()", "ntile(3)"])} OVER (${total})`, "int"],
      [`${pick(["lag", "lead"])}(${name}, ${1 + below(2)}) OVER (${total})`, type],
      [`${aggregate} OVER (${pick([keys, loose])})`, aggregateType],
      [`${aggregate} OVER (${total} ROWS BETWEEN ${frame})`, aggregateType],
      [
        `${aggregate} OVER (${number ? `${keys}ORDER BY ${orderText([number])} RANGE BETWEEN ${frame}` : ""})`,
        aggregateType,
      ],
    ]);
  }

  function step(frame: Frame): Frame {
    const { source, sql, columns } = frame;
    const all = Object.keys(columns);
    const then = (call: string, query = sql, next = columns) => ({
      source: `${source}.${call}`,
      sql: query,
      columns: next,
    });
    const filtered = (test: string) => then(`filter("${test}")`, `SELECT * FROM (${sql}) WHERE ${test}`);
    const adding = ([computed, type]: [string, Type], name = `n${names++}`, inSql = computed) => {
      const next = { ...columns, [name]: type };
      const list = Object.keys(next).map((column) => (column === name ? `${inSql} AS ${name}` : column));
      return then(`withColumn("${name}", F.expr("${computed}"))`, `SELECT ${list} FROM (${sql})`, next);
    };
    const kept = some(all, 4);
    return pick([
      () => filtered(condition(columns)),
      () => filtered(condition(columns)),
      () => adding(value(columns), below(4) === 0 ? pick(all) : undefined),
      () => adding(windowCall(columns)),
      () => adding(windowCall(columns)),
      () => {
        const name = `n${names}`;
        const ranked = adding([
          `${pick(["rank", "dense_rank"])}() OVER (PARTITION BY ${pick(all)} ORDER BY ${orderText(some(all, 2)).join(", ")})`,
          "int",
        ]);
        return {
          ...ranked,
          source: `${ranked.source}.filter("${name} <= 2")`,
          sql: `SELECT * FROM (${ranked.sql}) WHERE ${name} <= 2`,
        };
      },
      () => {
        const [first, type] = value(columns);
        const items = `${first}, ${pick(all.filter((name) => columns[name] === type)) ?? "NULL"}`;
        return adding([`explode(array(${items}))`, type], undefined, `unnest([${items}])`);
      },
      () => {
        const key = pick(all);
        const name = pick(all);
        const added = `n${names++}`;
        const isSet = below(2) === 0;
        return then(
          `groupBy("${key}").agg(F.collect_${isSet ? "set" : "list"}("${name}").alias("items")).select("${key}", F.explode("items").alias("${added}"))`,
          `SELECT ${isSet ? "DISTINCT " : ""}${key}, ${name} AS ${added} FROM (${sql}) WHERE ${name} IS NOT NULL`,
          { [key]: columns[key], [added]: columns[name] },
        );
      },
      () => then(`select(${quoted(kept)})`, `SELECT ${kept} FROM (${sql})`, keep(columns, kept)),
      () => then(`select(${quoted(kept)}).distinct()`, `SELECT DISTINCT ${kept} FROM (${sql})`, keep(columns, kept)),
      () => join(frame),
      () => join(frame),
      () => join(frame),
      () => join(frame),
      () => aggregate(frame),
      () => aggregate(frame),
      () =>
        then(
          `union(${source.replace(inputs[0], inputs[1])})`,
          `(${sql}) UNION ALL (${sql.replace("SELECT * FROM a", "SELECT * FROM b")})`,
        ),
      () => then(`${pick(["orderBy", "sortWithinPartitions"])}(${orderColumns(orderText(some(all, 2)))})`),
      () => {
        const orders = orderText(all);
        const count = 1 + below(40);
        return then(
          `orderBy(${orderColumns(orders)}).limit(${count})`,
          `SELECT * FROM (${sql}) ORDER BY ${orders} LIMIT ${count}`,
        );
      },
      () =>
        then(
          `repartition(${pick([`${2 + below(5)}`, quoted(some(all, 2)), `${2 + below(5)}, ${quoted(some(all, 2))}`])})`,
        ),
      () => then(`coalesce(${1 + below(3)})`),
    ])();
  }

  let frame = tickets(0);
  for (let steps = 2 + below(5); steps > 0; steps--) {
    frame = step(frame);
    if (below(3) === 0 && caches) frame.source += ".cache()";
  }
  return frame;
}
