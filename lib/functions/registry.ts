import { operands, type AggregateCall, type Call, type Expression } from "../plan/expression.js";
import { nearest, SparkError } from "../values/errors.js";
import { collectionFunctions } from "./aggregate/collections.js";
import { sketchFunctions } from "./aggregate/hyperloglog.js";
import { pickFunctions } from "./aggregate/picks.js";
import { spreadFunctions } from "./aggregate/spread.js";
import { sumFunctions } from "./aggregate/sums.js";
import type { AggregateFunction, FunctionDefinition, WindowFunction } from "./definition.js";
import { arithmeticFunctions } from "./scalar/arithmetic.js";
import { arrayElementFunctions } from "./scalar/array-elements.js";
import { arrayFunctions, generatorFunctions } from "./scalar/arrays.js";
import { comparisonFunctions } from "./scalar/comparison.js";
import { conditionalFunctions } from "./scalar/conditional.js";
import { dateTextFunctions } from "./scalar/date-text.js";
import { dateFunctions } from "./scalar/dates.js";
import { logicFunctions } from "./scalar/logic.js";
import { mathsFunctions } from "./scalar/maths.js";
import { normalizingFunctions } from "./scalar/normalize.js";
import { patternFunctions } from "./scalar/patterns.js";
import { placementFunctions } from "./scalar/placement.js";
import { randomFunctions } from "./scalar/random.js";
import { stringFunctions } from "./scalar/strings.js";
import { windowFunctions } from "./window.js";

const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  [
    arithmeticFunctions,
    arrayElementFunctions,
    arrayFunctions,
    generatorFunctions,
    randomFunctions,
    comparisonFunctions,
    conditionalFunctions,
    dateFunctions,
    dateTextFunctions,
    logicFunctions,
    mathsFunctions,
    normalizingFunctions,
    patternFunctions,
    placementFunctions,
    stringFunctions,
    pickFunctions,
    spreadFunctions,
    sumFunctions,
    collectionFunctions,
    sketchFunctions,
    windowFunctions,
  ].flatMap((family) => Object.entries(family)),
);

export function definitionOf(name: string): FunctionDefinition {
  const definition = FUNCTIONS.get(name);
  if (definition) return definition;
  const suggestions = nearest(
    name,
    [...FUNCTIONS.keys()].filter((known) => /^\w+$/.test(known)),
    3,
  );
  throw new SparkError(
    "UNRESOLVED_ROUTINE",
    `There is no function \`${name}\`. The nearest are ${suggestions.join(", ")}.`,
  );
}

export const isAggregateFunction = (name: string): boolean =>
  ["accumulator", "aggregates"].some((key) => key in definitionOf(name));

/** The definition of a call in an optimized plan, where no shorthand is left. */
export const aggregateOf = (call: AggregateCall): AggregateFunction => definitionOf(call.name) as AggregateFunction;

export function windowFunctionNamed(name: string): WindowFunction | undefined {
  const definition = definitionOf(name);
  return "overWindow" in definition ? definition : undefined;
}

export const isGenerator = (
  expression: Expression,
): expression is Call & { readonly name: `${string}explode${string}` } =>
  expression.kind === "call" && "generates" in definitionOf(expression.name);

export function isDeterministic(expression: Expression): boolean {
  if (expression.kind === "call" && "nondeterministic" in definitionOf(expression.name)) return false;
  return operands(expression).every(isDeterministic);
}

/** Whether a null argument always makes the result null. */
export function propagatesNull(expression: Expression): boolean {
  if (expression.kind !== "call") return expression.kind === "cast";
  const definition = definitionOf(expression.name);
  return "forRow" in definition ? !definition.nullTolerant : "propagatesNull" in definition;
}
