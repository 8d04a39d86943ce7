import { isLiteral, literal, type AggregateCall, type Expression } from "../../plan/expression.js";
import { DAY_TO_SECOND, isInterval, YEAR_TO_MONTH } from "../../values/intervals.js";
import { MAX_INT } from "../../values/long.js";
import { isIntegral } from "../../values/type-traits.js";
import { arrayOf, isArray, isYearMonth, structOf, type DataType, type Value } from "../../values/types.js";
import { acceptsImplicitly } from "../coercion.js";
import { always, type AggregateFunction, type Definitions, type Shorthand } from "../definition.js";
import { anyTypes, unexpectedType, type Mismatch, type Signature, type Typing } from "../signatures.js";
import { constantAs, constantBetween, requireBetween, unexpectedNull } from "./constants.js";
import { measuredType, measureOf, valueOfMeasure } from "./measures.js";
import { EMPTY_STATE_BYTES, keepingObjects, recordsOf, type GroupState } from "./object-states.js";
import { QuantileSummary, type Sample } from "./quantile-summary.js";
import { countingInOrder } from "./sorted-counts.js";
import { stateField } from "./sums.js";
import { valueCountsType } from "./value-counts.js";
import { refuseDistinct } from "./within-group.js";

// An exact percentile counts every distinct value, and shuffles them all. An approximate one shuffles a small summary.

/** The types of a percentile of `value` at `fraction`, which may be an array. */
function typingOf(value: DataType, fraction: DataType, isExact: boolean): Typing | Mismatch {
  const input = measuredType(value, !isExact);
  if (!input) return unexpectedType(0, isExact ? "a number or an interval" : "a number, a date or an interval", value);
  if (!acceptsImplicitly(isArray(fraction) ? fraction.element : fraction, "double"))
    return unexpectedType(1, "a number or an array of numbers", fraction);
  const one = isExact ? exactResultType(input) : input;
  return isArray(fraction)
    ? { inputs: [input, arrayOf("double")], returns: arrayOf(one) }
    : { inputs: [input, "double"], returns: one };
}

function exactResultType(input: DataType): DataType {
  if (!isInterval(input)) return "double";
  return isYearMonth(input) ? YEAR_TO_MONTH : DAY_TO_SECOND;
}

/** Takes a value, a fraction and a whole number. */
function percentileSignature(isExact: boolean, third: number): Signature {
  const resolve: Signature["resolve"] = ([value, fraction, whole]) => {
    const typing = typingOf(value, fraction, isExact);
    if ("problem" in typing) return typing;
    if (!isIntegral(whole) && whole !== "void") return unexpectedType(2, "a whole number", whole);
    return { ...typing, inputs: [...typing.inputs, whole === "void" ? "int" : whole] };
  };
  return { least: 2, most: 3, defaults: [literal(third, "int")], resolve };
}

function fractionsIn(argument: Expression): number[] {
  const what = "The fraction of a percentile";
  if (!isArray(argument.type)) return [constantBetween(0, 1, argument, what)];
  const fractions = constantAs(arrayOf("double"), argument, what) as (number | null)[] | null;
  if (fractions === null) throw unexpectedNull(what);
  // Spark reads a null in the array as zero.
  return fractions.map((fraction) => requireBetween(0, 1, fraction ?? 0, what));
}

/** Turns the percentiles into a call's result, which is an array if its fraction is. */
function resultOf({ type }: AggregateCall): (percentiles: number[]) => Value {
  const toValue = valueOfMeasure(isArray(type) ? type.element : type);
  return (percentiles) => {
    if (percentiles.length === 0) return null;
    const values = percentiles.map(toValue);
    return isArray(type) ? values : values[0];
  };
}

const accuracyIn = (argument: Expression): number => constantBetween(1, MAX_INT, argument, "The accuracy");

const SUMMARY_TYPE = structOf([
  stateField("count", "double"),
  stateField("samples", recordsOf({ value: "double", gap: "double", uncertainty: "double" })),
]);

class ApproximateState implements GroupState {
  constructor(
    private readonly summary: QuantileSummary,
    private readonly measure: (value: Value) => number,
    private readonly finish: (summary: QuantileSummary) => Value,
  ) {}

  get bytes(): number {
    return EMPTY_STATE_BYTES + this.summary.bytes;
  }

  add(value: Value): void {
    this.summary.add(this.measure(value));
  }

  merge(saved: Value): void {
    this.summary.merge(...(saved as [number, Sample[]]));
  }

  save(): Value {
    return this.summary.contents();
  }

  result(): Value {
    return this.finish(this.summary);
  }
}

const approximate: AggregateFunction = {
  signature: percentileSignature(false, 10_000),
  check([, fraction, accuracy]) {
    accuracyIn(accuracy);
    fractionsIn(fraction);
  },
  ...keepingObjects(
    () => SUMMARY_TYPE,
    (call) => {
      const [input, fraction, accuracy] = call.args;
      const error = 1 / accuracyIn(accuracy);
      const fractions = fractionsIn(fraction);
      const measure = measureOf(input.type);
      const toResult = resultOf(call);
      const finish = (summary: QuantileSummary): Value => toResult(summary.percentiles(fractions));
      return () => new ApproximateState(new QuantileSummary(error), measure, finish);
    },
  ),
};

/** Finds a percentile among `total` sorted values. `valueAt` counts them from 0. */
type PercentileRule = (fraction: number, total: number, valueAt: (position: number) => number) => number;

/** A position between two values gives a value between them. */
const continuous: PercentileRule = (fraction, total, valueAt) => {
  const position = (total - 1) * fraction;
  const below = Math.floor(position);
  const above = Math.ceil(position);
  if (valueAt(below) === valueAt(above)) return valueAt(below);
  return (above - position) * valueAt(below) + (position - below) * valueAt(above);
};

/** The first value that has at least the fraction of all values at or before it. */
const discrete: PercentileRule = (fraction, total, valueAt) => valueAt(Math.ceil(total * fraction) - 1);

function exact(rule: PercentileRule, ascends: boolean): AggregateFunction {
  return {
    signature: percentileSignature(true, 1),
    check: ([, fraction]) => fractionsIn(fraction),
    nullable: always,
    holdsObjects: true,
    stateFields: ({ args }) => [stateField("buf", valueCountsType(args[0].type))],
    accumulator(call) {
      const [input, fraction] = call.args;
      const fractions = fractionsIn(fraction);
      const measure = measureOf(input.type);
      const toResult = resultOf(call);
      return countingInOrder(call, (total, valueAt) => {
        const measureAt = (position: number): number => measure(valueAt(ascends ? position : total - 1 - position));
        return toResult(fractions.map((each) => rule(each, total, measureAt)));
      });
    },
  };
}

const OF_WHOLE_GROUP = { nullable: always, aggregates: true, needsWholeGroup: true } as const;

/** Its arguments are a fraction and one order. It stands for the function `target`, or for "`target` descending". */
function ofOrder(name: string, target: string): Shorthand {
  const resolve: Signature["resolve"] = ([fraction, value, ...flags]) => {
    const typing = typingOf(value, fraction, true);
    return "problem" in typing ? typing : { ...typing, inputs: [...typing.inputs.toReversed(), ...flags] };
  };
  return {
    ...OF_WHOLE_GROUP,
    signature: { least: 4, most: 4, resolve },
    check([fraction], distinct) {
      refuseDistinct(name, distinct);
      fractionsIn(fraction);
    },
    expand: ([fraction, value, ascends], build) =>
      build.call(isLiteral(ascends, true) ? target : `${target} descending`, value, fraction),
  };
}

/** The name alone, so that a call without WITHIN GROUP is told what it lacks. */
const needingOrder = (definition: Shorthand): Shorthand => ({ ...definition, signature: anyTypes(1, 1) });

const percentileCont = ofOrder("percentile_cont", "percentile");
const percentileDisc = ofOrder("percentile_disc", "discrete percentile");

export const percentileFunctions: Definitions = {
  percentile_approx: approximate,
  approx_percentile: approximate,
  percentile: exact(continuous, true),
  "percentile descending": exact(continuous, false),
  "discrete percentile": exact(discrete, true),
  "discrete percentile descending": exact(discrete, false),
  percentile_cont: needingOrder(percentileCont),
  percentile_disc: needingOrder(percentileDisc),
  "percentile_cont within group": percentileCont,
  "percentile_disc within group": percentileDisc,
  median: {
    ...OF_WHOLE_GROUP,
    signature: { least: 1, most: 1, resolve: ([value]) => typingOf(value, "double", true) },
    expand: ([value], build) => build.call("percentile", value, literal(0.5, "double")),
  },
};
