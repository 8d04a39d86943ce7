import type { Call } from "../../plan/expression.js";
import { SparkError } from "../../values/errors.js";
import { converterTo, PartialValue, structConverter, type Converted } from "../../values/json/convert.js";
import { jsonValueOptions, type JsonValueOptions } from "../../values/json/options.js";
import { isObject, JsonSyntaxError, parseRecord, type Json } from "../../values/json/parse.js";
import { shapeFinder, typeOfShape } from "../../values/json/shapes.js";
import { jsonWriter } from "../../values/json/write.js";
import { ddlName, isNested, quotedName } from "../../values/type-traits.js";
import {
  arrayOf,
  containsType,
  isArray,
  isMap,
  isStruct,
  structOf,
  type DataType,
  type StructType,
  type Value,
} from "../../values/types.js";
import { always, never, type Definitions, type RowFunction, type RowWiseFunction } from "../definition.js";
import { unexpectedType, type Mismatch } from "../signatures.js";
import { checkOptions, malformedHandling, NO_OPTIONS, optionsOf, sampleProblem, schemaIn } from "./format-arguments.js";
import { taking } from "./typing.js";

// JSON text to nested values, and back. The parser and the conversions are those that read and write JSON files.

/** Only a file's reader can keep the exact text of a value that is read as a STRING. */
const readingOptions = (call: Call): JsonValueOptions => ({
  ...jsonValueOptions(optionsOf("JSON", call), "read"),
  keepsExactText: false,
});

function notNested(type: DataType): Mismatch {
  const problem = `JSON is read as, or written from, a struct, an array or a map, and not ${quotedName(type)}`;
  return { condition: "INVALID_JSON_SCHEMA", problem };
}

/** A malformed text gives a struct all the same, with nulls for what could not be read. */
function structReader(call: Call, { fields }: StructType): RowFunction {
  const options = readingOptions(call);
  const { dataFields, struct, report } = malformedHandling("from_json", optionsOf("JSON", call), fields);
  const convert = structConverter(dataFields, options);
  const allNull = dataFields.map(() => null);
  return (text: string) => {
    const json = parseRecord(text, options);
    if (json === undefined) return null;
    const converted = json instanceof JsonSyntaxError || !isObject(json) ? undefined : convert(json);
    if (Array.isArray(converted)) return struct(converted);
    report(text);
    return struct(converted ? (converted.value as Value[]) : allNull, text);
  };
}

function collectionReader(call: Call): RowFunction {
  const { type } = call;
  const options = readingOptions(call);
  const { report } = malformedHandling("from_json", optionsOf("JSON", call), []);
  const convert = converterTo(type, options);
  const takesLoneObject = isArray(type) && isStruct(type.element);

  function converted(json: Json | JsonSyntaxError): Converted {
    if (json === null || json instanceof JsonSyntaxError) return undefined;
    return convert(takesLoneObject && isObject(json) ? { kind: "array", text: json.text, items: [json] } : json);
  }

  return (text: string) => {
    const json = parseRecord(text, options);
    const result = json === undefined ? null : converted(json);
    if (result !== undefined && !(result instanceof PartialValue)) return result;
    report(text);
    return result?.value ?? null;
  };
}

function inferredType(text: string, options: JsonValueOptions): DataType {
  const json = parseRecord(text, options) ?? null;
  if (json instanceof JsonSyntaxError)
    throw new SparkError(
      "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION",
      `The sample of schema_of_json() is not JSON: ${json.message}.`,
    );
  const shape = shapeFinder(options)(json);
  const type = typeOfShape(shape, options);
  if (type) return type;
  if (shape.kind === "object") return structOf([]);
  return shape.kind === "array" && shape.element.kind === "object" ? arrayOf(structOf([])) : "string";
}

const schemaOfJson: RowWiseFunction = {
  signature: taking(1, 2, (inputs, _, [sample]) => sampleProblem(sample) ?? { inputs, returns: "string" }, NO_OPTIONS),
  nullable: never,
  check: checkOptions,
  forRow(call) {
    const options = readingOptions(call);
    return (text: string) => ddlName(inferredType(text, options));
  },
};

export const jsonFunctions: Definitions = {
  from_json: {
    signature: taking(
      2,
      3,
      ([text, ...constants], _, [, schema]) => {
        const type = schemaIn(schema);
        if (text !== "string" && text !== "void") return unexpectedType(0, '"STRING"', text);
        if (!isNested(type)) return notNested(type);
        if (containsType(type, (part) => isMap(part) && part.key !== "string"))
          return { condition: "INVALID_JSON_MAP_KEY_TYPE", problem: "the keys of a map in JSON must be STRING" };
        return { inputs: ["string", ...constants], returns: type };
      },
      NO_OPTIONS,
    ),
    nullable: always,
    check: checkOptions,
    usesZone: true,
    parsesJson: true,
    forRow: (call) => (isStruct(call.type) ? structReader(call, call.type) : collectionReader(call)),
  },
  to_json: {
    signature: taking(
      1,
      2,
      (inputs) => (isNested(inputs[0]) ? { inputs, returns: "string" } : notNested(inputs[0])),
      NO_OPTIONS,
    ),
    nullable: always,
    check: checkOptions,
    usesZone: true,
    forRow: (call) => jsonWriter(call.args[0].type, jsonValueOptions(optionsOf("JSON", call), "write")),
  },
  schema_of_json: schemaOfJson,
};
