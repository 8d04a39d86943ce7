import { sharedValidity } from "../../columns/booleans.js";
import { ownersOf } from "../../columns/elements.js";
import { buildVector } from "../../columns/build.js";
import { isValid, valueReader, type ListVector, type Vector } from "../../columns/vector.js";
import type { Call, Expression } from "../../plan/expression.js";
import { identityOf } from "../../values/compare.js";
import {
  isMap,
  listElementType,
  mapOf,
  type DataType,
  type MapType,
  type StructType,
  type Value,
} from "../../values/types.js";
import { widerTypeWithoutText } from "../coercion.js";
import type { Definitions } from "../definition.js";
import { differentTypes, unexpectedType, type Signature } from "../signatures.js";
import { firstIsNullable, keeping, withPredicate } from "./array-lambdas.js";
import { bound, elementsIn, type Elements, type HigherOrderFunction } from "./lambda-rows.js";
import { listVector } from "./layout.js";
import { KEY, keysIn, mapMaker, valuesIn, type Entry } from "./maps.js";
import { mayHoldNull } from "./nulls.js";
import { makingMap, taking } from "./typing.js";
import { structVector } from "../../columns/structs.js";

// Functions that run a lambda on each entry of a map. lambda-rows.ts says how.

/** Makes the result from the maps, their entries, and what the lambda gave for each entry. */
type Finish = (call: Call, maps: ListVector, entries: Elements, results: Vector) => Vector;

function overEntries(signature: Signature, finish: Finish, returns?: DataType): HigherOrderFunction {
  return {
    valueCount: 1,
    lambdas([map]) {
      if (!isMap(map.type)) return unexpectedType(0, "a map", map.type);
      const key = { type: map.type.key, nullable: false };
      const value = { type: map.type.value, nullable: mayHoldNull(map) };
      return [{ parameters: [key, value], returns }];
    },
    signature,
    nullable: firstIsNullable,
    forVectors(call, [evaluate, body]) {
      const lambda = bound(call.args[1], body);
      return (rows) => {
        const maps = evaluate(rows) as ListVector;
        const entries = elementsIn(maps);
        const parts = [keysIn(entries.values), valuesIn(entries.values)];
        return finish(call, maps, entries, lambda(rows, entries.owners, parts));
      };
    },
  };
}

const entryVector = (type: DataType, keys: Vector, values: Vector): Vector =>
  structVector(listElementType(type as MapType) as StructType, [keys, values], keys.length);

const withValues: Finish = ({ type }, maps, { values: entries, offsets }, values) =>
  listVector(type, offsets, entryVector(type, keysIn(entries), values), maps.validity);

const withKeys: Finish = (call, maps, { values: entries, offsets }, keys) => {
  const unchecked = entryVector(call.type, keys, valuesIn(entries));
  const read = valueReader(listVector(call.type, offsets, unchecked, maps.validity));
  const makeMap = mapMaker(call);
  return buildVector(call.type, maps.length, (row) =>
    isValid(maps.validity, row) ? makeMap(read(row) as Entry[]) : null,
  );
};

/** Each key of either map with its value in both, in the order that the keys first come. */
function joinedByKey(left: readonly Entry[], right: readonly Entry[]): Iterable<Value[]> {
  const joined = new Map(left.map(([key, value]) => [identityOf(key), [key, value, null]]));
  for (const [key, value] of right) {
    const [firstKey, leftValue] = joined.get(identityOf(key)) ?? [key, null];
    joined.set(identityOf(key), [firstKey, leftValue, value]);
  }
  return joined.values();
}

const mapTypesOf = (maps: readonly Expression[]): MapType[] => maps.slice(0, 2).map(({ type }) => type as MapType);

const mapZipWith: HigherOrderFunction = {
  valueCount: 2,
  lambdas(maps, mode) {
    const wrong = maps.findIndex(({ type }) => !isMap(type));
    if (wrong >= 0) return unexpectedType(wrong, "a map", maps[wrong].type);
    const [left, right] = mapTypesOf(maps);
    const key = widerTypeWithoutText(left.key, right.key, mode);
    if (!key) return differentTypes([left.key, right.key], "MAP_ZIP_WITH_DIFF_TYPES");
    const values = [left, right].map(({ value }) => ({ type: value, nullable: true }));
    return [{ parameters: [{ type: key, nullable: false }, ...values] }];
  },
  signature: taking(3, 3, (types, mode, args) => {
    const [left, right] = mapTypesOf(args);
    const key = widerTypeWithoutText(left.key, right.key, mode) as DataType;
    return makingMap([mapOf(key, left.value), mapOf(key, right.value), types[2]], key, types[2]);
  }),
  nullable: ([left, right]) => left.nullable || right.nullable,
  forVectors({ type, args }, [evaluateLeft, evaluateRight, body]) {
    const lambda = bound(args[2], body);
    const [left, right] = mapTypesOf(args);
    return (rows) => {
      const maps = [evaluateLeft(rows), evaluateRight(rows)];
      const [readLeft, readRight] = maps.map(valueReader);
      const validity = sharedValidity(maps);
      const offsets = new Int32Array(rows.length + 1);
      const joined: Value[][] = [];
      for (let row = 0; row < rows.length; row++) {
        if (isValid(validity, row))
          for (const entry of joinedByKey(readLeft(row) as Entry[], readRight(row) as Entry[])) joined.push(entry);
        offsets[row + 1] = joined.length;
      }
      const parts = [left.key, left.value, right.value].map((partType, part) =>
        buildVector(partType, joined.length, (at) => joined[at][part]),
      );
      const values = lambda(rows, ownersOf(offsets), parts);
      return listVector(type, offsets, entryVector(type, parts[KEY], values), validity);
    };
  },
};

export const mapLambdaFunctions: Definitions = {
  map_filter: overEntries(withPredicate(), (_, maps, entries, tests) => keeping(maps, entries, tests), "boolean"),
  transform_keys: overEntries(
    taking(2, 2, (inputs) => makingMap(inputs, inputs[1], (inputs[0] as MapType).value)),
    withKeys,
  ),
  transform_values: overEntries(
    taking(2, 2, (inputs) => makingMap(inputs, (inputs[0] as MapType).key, inputs[1])),
    withValues,
  ),
  map_zip_with: mapZipWith,
};
