import { tmpdir } from "node:os";
import { SparkError } from "../values/errors.js";

interface Setting<T> {
  /** Spark's default, or undefined where it depends on the cluster. */
  readonly fallback: string | undefined;
  /** Another setting, whose value is the default. */
  readonly follows?: string;
  readonly expected: string;
  /** Undefined when the text is not valid. */
  readonly parse: (text: string) => T | undefined;
  /** Read once, when the session starts. */
  readonly isStatic?: true;
}

export const MAX_PARTITIONS = 100_000;

const flag = (fallback: string): Setting<boolean> => ({
  fallback,
  expected: "true or false",
  parse: (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined),
});

const count = (fallback: string | undefined, least = 1, most = MAX_PARTITIONS): Setting<number> => ({
  fallback,
  expected: `a whole number from ${least} to ${most}`,
  parse: (text) => (/^-?\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined),
});

const MB = 2 ** 20;

const size = (bytes: number, least: number): Setting<number> => ({
  fallback: `${bytes}b`,
  expected: `a size of ${least} bytes or more, such as 65536, 64k or 128m`,
  parse(text) {
    const match = /^(-?\d+)([kmgt]?)b?$/i.exec(text);
    const bytes = match && +match[1] * 1024 ** ["", "k", "m", "g", "t"].indexOf(match[2].toLowerCase());
    return bytes !== null && bytes >= least ? bytes : undefined;
  },
});

const share = (fallback: string, least: number): Setting<number> => ({
  fallback,
  expected: `a number from ${least} to 1`,
  parse: (text) => (text !== "" && Number(text) >= least && Number(text) <= 1 ? Number(text) : undefined),
});

/** As in Spark, a number with no unit counts megabytes. */
const memory = (fallback: string, least: number): Setting<number> => ({
  fallback,
  expected: `a size of ${least / 1024}k or more, such as 512m or 2g`,
  parse: (text) => size(0, least).parse(/\d$/.test(text) ? `${text}m` : text),
});

const choice = <Word extends string>(...words: Word[]): Setting<Word> => ({
  fallback: words[0],
  expected: `one of ${words.join(", ")}`,
  parse: (text) => words.find((word) => word.toLowerCase() === text.toLowerCase()),
});

const text = (fallback: string): Setting<string> => ({
  fallback,
  expected: "some text",
  parse: (value) => value || undefined,
});

const SETTINGS = {
  "spark.app.name": { ...text("Shufflebook"), isStatic: true },
  "spark.master": {
    fallback: "local[*]",
    expected: "local, local[N] with N from 1 to 256, local[*], or local[N,F] to try each task up to F times",
    parse: (value) =>
      /^local(\[(\*|[1-9]\d*)(,\s*[1-9]\d?)?\])?$/.test(value) && !(parseInt(value.slice(6)) > 256) ? value : undefined,
    isStatic: true,
  } satisfies Setting<string>,
  "spark.locality.wait": {
    fallback: "3s",
    expected: "a time such as 0, 500ms or 3s",
    parse(value) {
      const match = /^(\d{1,6})(ms|s)?$/.exec(value);
      return match ? Number(match[1]) * (match[2] === "s" ? 1000 : 1) : undefined;
    },
    isStatic: true,
  } satisfies Setting<number>,
  "spark.local.dir": { ...text(tmpdir()), isStatic: true },
  "spark.checkpoint.dir": { fallback: "", expected: "a folder", parse: String } satisfies Setting<string>,
  "spark.default.parallelism": { ...count(undefined), isStatic: true },
  "spark.driver.maxResultSize": { ...size(1024 * MB, 0), fallback: "1g", isStatic: true },
  "spark.executor.memory": { ...memory("1g", 1024), isStatic: true },
  "spark.memory.fraction": { ...share("0.6", 0.01), isStatic: true },
  "spark.memory.storageFraction": { ...share("0.5", 0), isStatic: true },
  "spark.sql.adaptive.enabled": flag("true"),
  "spark.sql.adaptive.advisoryPartitionSizeInBytes": size(64 * MB, 1),
  "spark.sql.adaptive.autoBroadcastJoinThreshold": {
    ...size(0, -1),
    fallback: undefined,
    follows: "spark.sql.autoBroadcastJoinThreshold",
  },
  "spark.sql.adaptive.coalescePartitions.enabled": flag("true"),
  "spark.sql.adaptive.coalescePartitions.minPartitionSize": size(1 * MB, 1),
  "spark.sql.adaptive.coalescePartitions.parallelismFirst": flag("true"),
  "spark.sql.adaptive.skewJoin.enabled": flag("true"),
  "spark.sql.adaptive.skewJoin.skewedPartitionFactor": {
    fallback: "5.0",
    expected: "a number of 1 or more",
    parse: (value) => (Number(value) >= 1 ? Number(value) : undefined),
  } satisfies Setting<number>,
  "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": size(256 * MB, 0),
  "spark.sql.ansi.enabled": flag("true"),
  "spark.sql.autoBroadcastJoinThreshold": size(10 * MB, -1),
  "spark.sql.bucketing.coalesceBucketsInJoin.enabled": flag("false"),
  "spark.sql.bucketing.coalesceBucketsInJoin.maxBucketRatio": count("4"),
  "spark.sql.debug.maxToStringFields": count("25", 1, 2 ** 31 - 1),
  "spark.sql.execution.arrow.localRelationThreshold": size(48 * MB, 0),
  "spark.sql.execution.rangeExchange.sampleSizePerPartition": count("100"),
  "spark.sql.files.maxPartitionBytes": size(128 * MB, 1),
  "spark.sql.files.maxRecordsPerFile": count("0", -(2 ** 31), Number.MAX_SAFE_INTEGER),
  "spark.sql.files.minPartitionNum": count(undefined),
  "spark.sql.files.openCostInBytes": size(4 * MB, 0),
  "spark.sql.legacy.bucketedTableScan.outputOrdering": flag("false"),
  "spark.sql.limit.initialNumPartitions": count("1"),
  "spark.sql.limit.scaleUpFactor": count("4"),
  "spark.sql.maxBroadcastTableSize": size(8192 * MB, 1),
  "spark.sql.maxMetadataStringLength": count("100", 4, 2 ** 31 - 1),
  "spark.sql.optimizer.canChangeCachedPlanOutputPartitioning": flag("false"),
  "spark.sql.optimizer.plannedWrite.enabled": flag("true"),
  "spark.sql.optimizer.windowGroupLimitThreshold": count("1000", -1, 2 ** 31 - 1),
  "spark.sql.parquet.compression.codec": choice("snappy", "gzip", "uncompressed", "none"),
  "spark.sql.session.timeZone": {
    fallback: "UTC",
    expected: "UTC, the only time zone this engine has",
    parse: (value) => (/^((Etc\/)?(UTC|GMT)|Z|[+-]00:00)$/.test(value) ? value : undefined),
  } satisfies Setting<string>,
  "spark.sql.shuffle.partitions": count("200"),
  "spark.sql.sources.bucketing.autoBucketedScan.enabled": flag("true"),
  "spark.sql.sources.bucketing.enabled": flag("true"),
  "spark.sql.sources.partitionColumnTypeInference.enabled": flag("true"),
  "spark.sql.sources.partitionOverwriteMode": choice("STATIC", "DYNAMIC"),
  "spark.sql.warehouse.dir": { ...text("spark-warehouse"), isStatic: true },
  "spark.ui.showConsoleProgress": flag("true"),
} as const;

type Key = keyof typeof SETTINGS;

/** Such as 64k or 128m, in bytes. */
export const parseSize = (text: string): number | undefined => size(0, 0).parse(text.trim());

export const SETTING_KEYS = Object.keys(SETTINGS);

/** The settings that one query runs with, parsed. Those that depend on the cluster are filled in. */
export type Settings = { readonly [K in Key]: NonNullable<ReturnType<(typeof SETTINGS)[K]["parse"]>> };

export function findSetting(key: string): Setting<unknown> | undefined {
  return Object.hasOwn(SETTINGS, key) ? SETTINGS[key as Key] : undefined;
}

export function parseSetting(key: string, setting: Setting<unknown>, value: string): unknown {
  const parsed = setting.parse(value.trim());
  if (parsed !== undefined) return parsed;
  throw new SparkError(
    "INVALID_CONF_VALUE",
    `The value '${value}' of "${key}" is invalid. It must be ${setting.expected}.`,
  );
}

export function resolveSettings(given: ReadonlyMap<string, string>, cores: number): Settings {
  const parallelism = given.get("spark.default.parallelism") ?? String(cores);
  const textOf = (key: string): string => {
    const { fallback, follows } = findSetting(key) as Setting<unknown>;
    return given.get(key) ?? fallback ?? (follows ? textOf(follows) : parallelism);
  };
  const entries = Object.entries(SETTINGS).map(([key, setting]) => [key, parseSetting(key, setting, textOf(key))]);
  return Object.fromEntries(entries) as Settings;
}
