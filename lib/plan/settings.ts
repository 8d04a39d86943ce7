import { tmpdir } from "node:os";
import { SparkError } from "../values/errors.js";

interface Setting<T> {
  /** Spark's default, or undefined where it depends on the cluster. */
  readonly fallback: string | undefined;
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
  parse: (text) => (/^\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined),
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

const text = (fallback: string): Setting<string> => ({
  fallback,
  expected: "some text",
  parse: (value) => value || undefined,
});

const SETTINGS = {
  "spark.app.name": { ...text("Shufflebook"), isStatic: true },
  "spark.master": {
    fallback: "local[*]",
    expected: "local, local[N] with N from 1 to 256, or local[*]",
    parse: (value) =>
      /^local(\[(\*|[1-9]\d*)\])?$/.test(value) && !(parseInt(value.slice(6)) > 256) ? value : undefined,
    isStatic: true,
  } satisfies Setting<string>,
  "spark.local.dir": { ...text(tmpdir()), isStatic: true },
  "spark.default.parallelism": { ...count(undefined), isStatic: true },
  "spark.sql.adaptive.enabled": flag("true"),
  "spark.sql.adaptive.advisoryPartitionSizeInBytes": size(64 * MB, 1),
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
  "spark.sql.debug.maxToStringFields": count("25", 1, 2 ** 31 - 1),
  "spark.sql.execution.rangeExchange.sampleSizePerPartition": count("100"),
  "spark.sql.files.maxPartitionBytes": size(128 * MB, 1),
  "spark.sql.files.minPartitionNum": count(undefined),
  "spark.sql.files.openCostInBytes": size(4 * MB, 0),
  "spark.sql.limit.initialNumPartitions": count("1"),
  "spark.sql.limit.scaleUpFactor": count("4"),
  "spark.sql.maxMetadataStringLength": count("100", 4, 2 ** 31 - 1),
  "spark.sql.session.timeZone": {
    fallback: "UTC",
    expected: "UTC, the only time zone this engine has",
    parse: (value) => (/^((Etc\/)?(UTC|GMT)|Z|[+-]00:00)$/.test(value) ? value : undefined),
  } satisfies Setting<string>,
  "spark.sql.shuffle.partitions": count("200"),
} as const;

type Key = keyof typeof SETTINGS;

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
  const entries = Object.entries(SETTINGS).map(([key, setting]) => [
    key,
    parseSetting(key, setting, given.get(key) ?? setting.fallback ?? parallelism),
  ]);
  return Object.fromEntries(entries) as Settings;
}
