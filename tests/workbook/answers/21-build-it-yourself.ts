import { escape, from } from "arquero";
import { hash, MiniFrame, partitionOf } from "shufflebook/miniature";
import { honest, overBudget, wrongRows } from "./reasons.js";

const NOT_BY_HAND = "runs of the miniature or the engine";

const gather = (tables) => tables.reduce((all, table) => all.concat(table));
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** `count` tables, each with the rows for which `placeOf` gives its number. */
const splitBy = (table, count, placeOf) =>
  upTo(count).map((place) => table.filter(escape((row) => placeOf(row) === place)));

const shuffleBy = (placeOf) => ({
  mapTask: (table, key, count) => splitBy(table, count, (row) => placeOf(row[key], count)),
  reduceTask: gather,
});

const joinPairs = (left, right, key) => left.map((table, index) => table.join(right[index], key));

const bucketBy = (placeOf, join = joinPairs) => ({
  save: (tables, key, count) => splitBy(gather(tables), count, (row) => placeOf(row[key], count)),
  join,
});

/** A cache that keeps what `prepare` makes of each partition in the array `kept`. */
function cacheIn(kept, compute, prepare = (table) => table.reify()) {
  return (partition) => {
    kept[partition] ??= prepare(compute(partition));
    return kept[partition];
  };
}

const sharedStore = [];

export default {
  "write-a-shuffle": [
    honest("sorts plain rows into arrays", {
      mapTask(table, key, count) {
        const blocks = upTo(count).map(() => []);
        for (const row of table.objects()) blocks[partitionOf([row[key]], count)].push(row);
        return blocks.map((rows) => from(rows, table.columnNames()));
      },
      reduceTask: gather,
    }),
    wrongRows(
      "a remainder that can be negative",
      shuffleBy((value, count) => hash(value) % count),
    ),
    wrongRows(
      "hashes a null as text",
      shuffleBy((value, count) => partitionOf([String(value)], count)),
    ),
    overBudget("calls the miniature", NOT_BY_HAND, {
      mapTask: (table, key, count) => MiniFrame.fromPartitions([table]).repartition(count, key).run().partitions,
      reduceTask: gather,
    }),
  ],

  "write-a-broadcast-join": [
    honest("joins each piece of the small side in turn", (large, small, key) =>
      large.map((table) => gather(small.map((piece) => table.join(piece, key)))),
    ),
    wrongRows("pairs the partitions of the two sides", joinPairs),
    wrongRows("a lookup, which keeps one match", (large, small, key) =>
      large.map((table) => table.semijoin(gather(small), key).lookup(gather(small), key, "name")),
    ),
  ],

  "write-bucketing": [
    honest(
      "a hash of its own",
      bucketBy((plate, count) => Buffer.from(plate ?? "").reduce((total, byte) => total + byte, 0) % count),
    ),
    wrongRows("ranges of keys, which differ from table to table", {
      save(tables, key, count) {
        const keys = [...new Set(gather(tables).array(key))].sort();
        const places = new Map(keys.map((value, rank) => [value, Math.floor((rank * count) / keys.length)]));
        return splitBy(gather(tables), count, (row) => places.get(row[key]));
      },
      join: joinPairs,
    }),
    overBudget(
      "one bucket for everything",
      "tickets in the largest bucket",
      bucketBy(() => 0),
    ),
    overBudget("a broadcast join in place of buckets", "rows moved in the join", {
      save: (tables) => tables.flatMap((table) => splitBy(table, 2, (row) => Number(row["Plate ID"] < "H"))),
      join: (left, right, key) => left.map((table) => table.join(gather(right), key)),
    }),
  ],

  "write-a-cache": [
    honest("an array of tables that are rebuilt from their rows", (compute) =>
      cacheIn([], compute, (table) => from(table.objects(), table.columnNames())),
    ),
    overBudget("keeps the filtered view", "hidden rows kept", (compute) => cacheIn([], compute, (table) => table)),
    overBudget("fills itself at once", "partitions computed", (compute) => {
      const kept = upTo(11).map((partition) => compute(partition).reify());
      return (partition) => kept[partition];
    }),
    wrongRows("one store for every table", (compute) => cacheIn(sharedStore, compute)),
  ],

  "write-a-coalesce": [
    honest("deals whole partitions out in turn", (tables, count) =>
      upTo(Math.min(count, tables.length)).map((task) => gather(tables.filter((_, old) => old % count === task))),
    ),
    wrongRows("runs of one length, which make too few tasks", (tables, count) => {
      const length = Math.ceil(tables.length / count);
      const starts = upTo(tables.length).filter((old) => old % length === 0);
      return starts.map((start) => gather(tables.slice(start, start + length)));
    }),
    overBudget("the last task takes what is left", "tasks with more than their share of partitions", (tables, count) =>
      count >= tables.length ? tables : [...tables.slice(0, count - 1), gather(tables.slice(count - 1))],
    ),
    overBudget(
      "calls the miniature",
      NOT_BY_HAND,
      (tables, count) => MiniFrame.fromPartitions(tables).coalesce(count).run().partitions,
    ),
  ],
};
