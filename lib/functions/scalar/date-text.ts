import { literal, type Expression } from "../../plan/expression.js";
import { MICROS_PER_SECOND } from "../../values/calendar.js";
import { compileDatePattern } from "../../values/date-pattern.js";
import { SparkError } from "../../values/errors.js";
import { multiplyExact } from "../../values/long.js";
import { isDatetime, type DataType, type EvalMode, type Long } from "../../values/types.js";
import {
  always,
  nullableUnlessAnsi,
  rememberingLast,
  rowWise,
  type Builder,
  type Definitions,
  type RowWiseFunction,
  type Shorthand,
} from "../definition.js";
import { anyTypes, fixed, type Signature } from "../signatures.js";

// Dates and timestamps to and from text.

const DEFAULT_PATTERN = literal("yyyy-MM-dd HH:mm:ss", "string");

function timestampOf([value, pattern]: readonly Expression[], build: Builder): Expression {
  return pattern && !isDatetime(value.type) ? build.call("gettimestamp", value, pattern) : value;
}

function conversion(type: DataType, mode?: EvalMode): Shorthand {
  return {
    signature: anyTypes(1, 2, type),
    mode,
    nullable: (args, mode) => args.length === 1 || nullableUnlessAnsi(args, mode),
    expand: (args, build) => build.cast(timestampOf(args, build), type),
  };
}

function formatting(signature: Signature, microsPerUnit: number): RowWiseFunction {
  return {
    signature,
    forRow() {
      const patternFor = rememberingLast(compileDatePattern);
      return (time: Long, pattern: string) => patternFor(pattern).format(multiplyExact(time, microsPerUnit));
    },
  };
}

export const dateTextFunctions: Definitions = {
  gettimestamp: {
    signature: fixed(["string", "string"], "timestamp"),
    nullable: nullableUnlessAnsi,
    forRow({ mode }) {
      const patternFor = rememberingLast(compileDatePattern);
      return (text: string, pattern: string) => {
        const timestamp = patternFor(pattern).parse(text);
        if (timestamp !== null || mode !== "ansi") return timestamp;
        throw new SparkError(
          "CANNOT_PARSE_TIMESTAMP",
          `'${text}' is not a date of the form ${pattern}. Use try_to_date or try_to_timestamp to get NULL instead.`,
        );
      };
    },
  },
  to_date: conversion("date"),
  try_to_date: conversion("date", "try"),
  to_timestamp: conversion("timestamp"),
  try_to_timestamp: conversion("timestamp", "try"),
  unix_timestamp: {
    signature: { ...anyTypes(1, 2, "long"), defaults: [DEFAULT_PATTERN] },
    nullable: nullableUnlessAnsi,
    // Spark divides towards zero here, where a cast to BIGINT rounds down.
    expand: (args, build) =>
      build.call("div", build.call("unix_micros", timestampOf(args, build)), literal(MICROS_PER_SECOND, "long")),
  },
  unix_micros: rowWise(fixed(["timestamp"], "long"), (micros: Long) => micros),
  date_format: formatting(fixed(["timestamp", "string"], "string"), 1),
  from_unixtime: {
    ...formatting(fixed(["long", "string"], "string", DEFAULT_PATTERN), MICROS_PER_SECOND),
    nullable: always,
  },
};
