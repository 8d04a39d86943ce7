import { listBounds } from "../../columns/elements.js";
import { takeOrNull } from "../../columns/take.js";
import type { ListVector, StructVector, Vector } from "../../columns/vector.js";
import { literal, type Call } from "../../plan/expression.js";
import { identityOf } from "../../values/compare.js";
import { SparkError } from "../../values/errors.js";
import { formatValue, quotedName } from "../../values/type-traits.js";
import {
  arrayOf,
  isArray,
  isMap,
  isStruct,
  listElementType,
  mapOf,
  type DataType,
  type MapType,
  type Value,
} from "../../values/types.js";
import { acceptsImplicitly, commonType, tightestCommonType } from "../coercion.js";
import { always, never, type Definitions, type RowWiseFunction, type VectorFunction } from "../definition.js";
import { differentTypes, fixed, unexpectedType } from "../signatures.js";
import { findInLists, withFewUnused } from "./array-search.js";
import { withElements } from "./layout.js";
import { mayHoldNull } from "./nulls.js";
import { requirePairs } from "./structs.js";
import { makingMap, oneMap, taking, type List } from "./typing.js";
import { fieldVector } from "../../columns/structs.js";
import { TEXT_FUNCTIONS } from "../text/index.js";

// A map is stored as an array of (key, value) structs, in the order that they were put in. It has no index, in Spark
// either, so looking up a key reads the keys one by one.

export type Entry = readonly [key: Value, value: Value];

export const KEY = 0;
export const VALUE = 1;

export const keysIn = (entries: Vector): Vector => fieldVector(entries as StructVector, KEY);
export const valuesIn = (entries: Vector): Vector => fieldVector(entries as StructVector, VALUE);

/**
 * Gives the function that makes a map of some entries. A key cannot be null. A repeated key is an error too, except in
 * the mode "try", where its last value wins.
 */
export function mapMaker({ type, mode }: Call): (entries: readonly Entry[]) => Entry[] {
  const keyType = (type as MapType).key;
  return (entries) => {
    const byKey = new Map<Value, Entry>();
    for (const [key, value] of entries) {
      if (key === null)
        throw new SparkError("NULL_MAP_KEY", "A map's key cannot be NULL. Leave out or replace the null keys first.");
      const identity = identityOf(key);
      if (mode !== "try" && byKey.has(identity))
        throw new SparkError(
          "DUPLICATED_MAP_KEY",
          `The key ${formatValue(key, keyType)} comes twice in one map. ` +
            "Remove the repeats first, or set spark.sql.mapKeyDedupPolicy to LAST_WIN.",
        );
      // The key -0.0 is stored as 0.0.
      byKey.set(identity, [key === 0 ? 0 : key, value]);
    }
    return [...byKey.values()];
  };
}

const lookUp: VectorFunction = {
  signature: taking(2, 2, ([map, key]) => {
    if (!isMap(map)) return unexpectedType(0, "a map", map);
    const isCastable = acceptsImplicitly(key, map.key) || tightestCommonType(key, map.key, "ansi");
    return isCastable ? { inputs: [map, map.key], returns: map.value } : unexpectedType(1, quotedName(map.key), key);
  }),
  nullable: always,
  propagatesNull: true,
  forVectors:
    (_, [evaluateMaps, evaluateKeys]) =>
    (rows) => {
      const maps = withFewUnused(evaluateMaps(rows) as ListVector);
      const { elements } = maps.entries;
      const found = findInLists(keysIn(elements), listBounds(maps), evaluateKeys(rows));
      return takeOrNull([valuesIn(elements)], found)[0];
    },
};

/** `element_at` widens the keys of the map to the type of the key that it is given, where `map[key]` narrows that. */
const elementAt: VectorFunction = {
  ...lookUp,
  signature: taking(2, 2, ([map, key], mode) => {
    if (!isMap(map)) return unexpectedType(0, "a map", map);
    const common = tightestCommonType(map.key, key, mode);
    if (!common) return differentTypes([map, key], "MAP_FUNCTION_DIFF_TYPES");
    return { inputs: [{ ...map, key: common }, common], returns: map.value };
  }),
};

/** An array with something of each entry. It shares the map's offsets. */
function asArray(element: (map: MapType) => DataType, pick: (entries: Vector) => Vector): VectorFunction {
  return {
    signature: oneMap((map) => arrayOf(element(map))),
    propagatesNull: true,
    forVectors:
      ({ type }, [evaluate]) =>
      (rows) => {
        const maps = evaluate(rows) as ListVector;
        return withElements(maps, type, pick(maps.entries.elements));
      },
  };
}

type Splitter = (text: string, pattern: string, limit: number) => string[];

/** What `split` does. Each splitter remembers its last pattern. */
const splitter = (call: Call): Splitter =>
  (TEXT_FUNCTIONS.definitions.split as RowWiseFunction).forRow(call) as Splitter;

export const mapFunctions: Definitions = {
  "[key]": lookUp,
  "element_at(key)": elementAt,
  "try_element_at(key)": elementAt,
  map_keys: asArray(({ key }) => key, keysIn),
  map_values: asArray(({ value }) => value, valuesIn),
  map_entries: asArray(listElementType, (entries) => entries),
  map_contains_key: {
    signature: taking(2, 2, (types, mode, args) => {
      if (types[1] === "void") return { condition: "NULL_TYPE", problem: "the key cannot be a NULL with no type" };
      const typing = elementAt.signature.resolve(types, mode, args);
      return "problem" in typing ? typing : { ...typing, returns: "boolean" };
    }),
    nullable: always,
    expand: ([map, key], build) => build.call("array_contains", build.call("map_keys", map), key),
  },
  map: {
    signature: taking(0, Infinity, (types, mode) => {
      requirePairs("map", types, "a key and a value");
      const keys = types.filter((_, position) => position % 2 === KEY);
      const values = types.filter((_, position) => position % 2 === VALUE);
      const key = commonType(keys, mode);
      const value = commonType(values, mode);
      if (!key) return differentTypes(keys, "CREATE_MAP_KEY_DIFF_TYPES");
      if (!value) return differentTypes(values, "CREATE_MAP_VALUE_DIFF_TYPES");
      const inputs = keys.flatMap(() => [key, value]);
      return makingMap(inputs, key, value);
    }),
    nullable: never,
    nullTolerant: true,
    forRow(call) {
      const makeMap = mapMaker(call);
      return (...values: Value[]) =>
        makeMap(Array.from({ length: values.length / 2 }, (_, pair) => [values[2 * pair], values[2 * pair + 1]]));
    },
  },
  map_from_arrays: {
    signature: taking(2, 2, (inputs) => {
      const [keys, values] = inputs;
      if (!isArray(keys)) return unexpectedType(0, "an array", keys);
      return isArray(values) ? makingMap(inputs, keys.element, values.element) : unexpectedType(1, "an array", values);
    }),
    forRow(call) {
      const makeMap = mapMaker(call);
      return (keys: List, values: List) => {
        if (keys.length === values.length) return makeMap(keys.map((key, at) => [key, values[at]]));
        throw new SparkError(
          "_LEGACY_ERROR_TEMP_2128",
          `map_from_arrays needs as many values as keys, but has ${keys.length} keys and ${values.length} values.`,
        );
      };
    },
  },
  map_from_entries: {
    signature: taking(1, 1, (inputs) => {
      const [list] = inputs;
      const fields = isArray(list) && isStruct(list.element) ? list.element.fields : [];
      if (fields.length === 2) return makingMap(inputs, fields[KEY].type, fields[VALUE].type);
      return unexpectedType(0, "an array of structs with two fields", list);
    }),
    nullable: ([list]) => list.nullable || mayHoldNull(list),
    forRow(call) {
      const makeMap = mapMaker(call);
      return (entries: List) => (entries.includes(null) ? null : makeMap(entries as Entry[]));
    },
  },
  str_to_map: {
    signature: fixed(
      ["string", "string", "string"],
      mapOf("string", "string"),
      literal(",", "string"),
      literal(":", "string"),
    ),
    forRow(call) {
      const makeMap = mapMaker(call);
      const splitEntries = splitter(call);
      const splitEntry = splitter(call);
      return (text: string, entryPattern: string, keyPattern: string) => {
        const entries = splitEntries(text, entryPattern, -1).map((entry) => splitEntry(entry, keyPattern, 2));
        return makeMap(entries.map(([key, value = null]) => [key, value]));
      };
    },
  },
  map_concat: {
    signature: taking(0, Infinity, (types, mode) => {
      if (types.length === 0) return makingMap([], "string", "string");
      if (!types.every(isMap)) return { condition: "MAP_CONCAT_DIFF_TYPES", problem: "every argument must be a map" };
      const type = commonType(types, mode);
      return type ? { inputs: types.map(() => type), returns: type } : differentTypes(types);
    }),
    forRow(call) {
      const makeMap = mapMaker(call);
      return (...maps: Entry[][]) => makeMap(maps.flat());
    },
  },
};
