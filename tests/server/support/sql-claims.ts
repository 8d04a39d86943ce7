// What the lessons say of the queries in their SQL blocks.

/** Automatic broadcasts are off, so that a broadcast in a plan proves that a hint was obeyed. */
export const SQL_SETTINGS = {
  "spark.sql.autoBroadcastJoinThreshold": "-1",
  "spark.sql.shuffle.partitions": "4",
};

interface Claim {
  /** A Python expression over the names of the lesson's PySpark, which gives the same rows. */
  sameAs?: string;
  /** The query gives one estimate, which may be 5% from that of `sameAs`, since only Spark corrects its bias. */
  isEstimate?: boolean;
  /** The rows, in any order. */
  rows?: unknown[][];
  /** The query gives one number, which is larger than this. */
  countAbove?: number;
  /** What the plan has before the query runs, or what an EXPLAIN gives. */
  plan?: RegExp;
  /** What that plan does not have. */
  lacks?: RegExp;
  /** The number of shuffles in that plan. */
  shuffles?: number;
  /** What the plan has once the query has run. */
  finalPlan?: RegExp;
}

/** Spark names the table in the scan of a cache, and our engine does not. */
const READS_CACHE = /Scan In-memory table|InMemoryTableScan/;

const LOOP = /NestedLoop|CartesianProduct/;

/** One claim for each query of a lesson, in the order of its text. */
export const SQL_CLAIMS: Record<string, Claim[]> = {
  "00": [{ sameAs: "by_make.filter('count > 100')", shuffles: 1 }],
  "01": [{ rows: [[1]] }, { rows: [[16]] }],
  "02": [{ sameAs: "report", plan: /REPARTITION_BY_COL/, shuffles: 1 }],
  "03": [
    { sameAs: "[[count]]", plan: READS_CACHE },
    { sameAs: "[[age]]", plan: READS_CACHE },
    { sameAs: "[top]", plan: READS_CACHE },
  ],
  "04": [{ sameAs: "described", plan: /BroadcastHashJoin.*BuildRight/, shuffles: 0 }, { plan: /sizeInBytes/ }],
  "05": [
    { sameAs: "joined", plan: /BroadcastHashJoin/, lacks: /SortMergeJoin/ },
    { sameAs: "joined", plan: /SortMergeJoin[^]*Exchange[^]*BroadcastHashJoin.*LeftSemi/ },
  ],
  "06": [
    { sameAs: "tickets.join(vehicles, 'Plate ID')", plan: /Bucketed: true[^]*Bucketed: true/, shuffles: 0 },
    { rows: [[8]] },
  ],
  "07": [{ sameAs: "far_out", plan: /Coalesce 4/, shuffles: 0 }, { rows: [[1]] }],
  "08": [{ rows: [[1]] }, { countAbove: 1 }, { plan: /rangepartitioning\(state#.*, plate#.*, 8\)/ }],
  "09": [
    {
      sameAs: "march.groupBy('Vehicle Make').count()",
      plan: /PartitionFilters: \[.*month.* = 3.*struct<Vehicle Make:string>/,
    },
  ],
  10: [{ sameAs: "numbered", plan: /hashpartitioning\(Plate ID#\d+, 16\)/ }],
  11: [
    { sameAs: "states.orderBy(F.desc('count')).limit(3)" },
    { sameAs: "tickets.join(states, 'state')", plan: /BroadcastHashJoin/ },
    { sameAs: "apart", plan: /Union[^]*isnotnull\(Violation Location[^]*isnull\(Violation Location/ },
    { sameAs: "numbered", plan: /hashpartitioning\(state#\d+, date#/ },
    { sameAs: "salted", plan: /hashpartitioning\(state#\d+, salt#/ },
  ],
  12: [
    { sameAs: "per_day", plan: /hashpartitioning\(Issue Date#\d+, 2000\)/, finalPlan: /AQEShuffleRead coalesced/ },
    { sameAs: "tickets.join(florida, 'Plate ID')", plan: /BroadcastHashJoin/, shuffles: 0 },
  ],
  13: [
    { sameAs: "[[fords]]", plan: /partial_count/ },
    { rows: [[1]], plan: /CollectLimit 1[^]*parquet/ },
    { sameAs: "[[plates]]", isEstimate: true, lacks: /hashpartitioning/ },
    { sameAs: "top.values.tolist()", plan: /TakeOrderedAndProject/ },
  ],
  14: [{ sameAs: "counts.collect()", plan: /Exchange[^]*partial_count/ }],
  15: [
    { sameAs: "tickets.join(plate_types, 'Plate Type', 'left')", plan: /BroadcastHashJoin/, shuffles: 0 },
    { plan: /TakeOrderedAndProject\(limit=10/, shuffles: 0 },
  ],
  17: [
    { sameAs: "tickets.filter(F.col('plate').startswith('B'))", plan: /PushedFilters: .*StringStartsWith/ },
    { sameAs: "parsed", lacks: /split\([^]*split\(/ },
  ],
  18: [{ sameAs: "[[summary.first()[0], low, high]]" }, { sameAs: "tickets", plan: /numPartitions=4/ }],
  19: [{ rows: Array.from({ length: 10 }, (_, plate) => [plate, 7]), plan: /REPARTITION_BY_COL/, shuffles: 1 }],
  20: [
    { plan: /hashpartitioning\(Registration State#\d+, 8\)/ },
    { sameAs: "shuffled.groupBy(F.spark_partition_id()).count()" },
    { sameAs: "tickets.groupBy('Violation Location').count().orderBy(F.desc('count')).limit(3)" },
  ],
  // Both columns of numbers are held to the partition that PySpark put the row in.
  21: [{ sameAs: "by_state.select('state', F.spark_partition_id(), F.spark_partition_id())" }],
  22: [
    { sameAs: "bills", plan: /BroadcastHashJoin/, shuffles: 0 },
    { sameAs: "bills", plan: /Union[^]*Exchange[^]*NOT .*BLANKPLATE/ },
  ],
  23: [
    { sameAs: "newcomers", plan: /LeftAnti/, lacks: /NestedLoop/ },
    { sameAs: "one_pass.drop('issued')", lacks: /Join/, shuffles: 1 },
    { sameAs: "both_days.select('id')", shuffles: 0 },
    { plan: /PushedFilters: .*EqualTo\(Summons Number,7000005000\)/ },
  ],
  24: [
    { sameAs: "report", plan: /Join[^]*HashAggregate/, lacks: /Expand/ },
    { sameAs: "with_or", lacks: LOOP },
    { sameAs: "plain", lacks: LOOP },
  ],
  25: [
    { sameAs: "revenue", finalPlan: /dynamicpruningexpression\(month_key/ },
    { sameAs: "tesla_fines", plan: /might_contain/ },
  ],
  26: [
    { sameAs: "new_york", plan: /from_json/, lacks: /from_json[^]*from_json/ },
    { sameAs: "balances", shuffles: 0 },
    { sameAs: "by_kind", lacks: /ReadSchema: .*day/ },
  ],
  27: [
    { sameAs: "rest", lacks: /unboundedfollowing/ },
    { sameAs: "repeats", shuffles: 1 },
    { sameAs: "variety", lacks: /Expand/ },
    { sameAs: "cube", plan: /Expand[^]*HashAggregate/ },
    { sameAs: "pivot" },
  ],
  28: [
    { rows: [[8]] },
    {
      rows: [
        [201610, 8],
        [201611, 1],
        [201612, 1],
      ],
    },
  ],
  29: [{ sameAs: "split.agg(F.sum('owed'))", lacks: /Range[^]*Range/ }],
  30: [{ sameAs: "report", plan: /dynamicpruningexpression/, lacks: /NestedLoop|Expand|Union/ }],
};
