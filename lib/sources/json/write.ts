import { joinLists, joinParts, textsOf, type JoinedPart } from "../../columns/join-texts.js";
import { spellEach } from "../../columns/to-text.js";
import type { Batch, ListVector, StringVector, StructVector, Vector } from "../../columns/vector.js";
import { fieldWriter } from "../../values/fields/field-writer.js";
import { jsonWriter, quoted, structWriter } from "../../values/json/write.js";
import { isNumeric } from "../../values/type-traits.js";
import { isArray, isMap, isStruct, structOf, type Field } from "../../values/types.js";
import { withDeclaredTypes } from "../declared-types.js";
import { columnQuoter, type ByteRules, type ColumnQuoter } from "../text/quoting.js";
import { spellColumn } from "../text/spelled.js";
import type { JsonOptions } from "./options.js";

// Writes JSON a column at a time. The text is the same as values/json/write.ts gives a value at a time.

const QUOTE = 34;
const FIRST_NON_ASCII = 128;

function byteRules(byte: number, { writeNonAsciiCharacterAsCodePoint }: JsonOptions): ByteRules {
  if (byte >= FIRST_NON_ASCII) return { needsQuotes: true, isUnusual: writeNonAsciiCharacterAsCodePoint };
  const written = quoted(String.fromCharCode(byte)).slice(1, -1);
  return { needsQuotes: true, escape: written.length > 1 ? written : undefined };
}

const OBJECT = { opening: "{", closing: "}", dropsFirstComma: true };
const ARRAY = { opening: "[", closing: "]", dropsFirstComma: true };

const asItem = (texts: StringVector): JoinedPart => ({ texts, label: ",", forNull: ",null" });

class ColumnWriter {
  private readonly quoteTexts: ColumnQuoter;

  constructor(private readonly options: JsonOptions) {
    this.quoteTexts = columnQuoter(
      (text) => this.quote(text),
      QUOTE,
      (byte) => byteRules(byte, options),
    );
  }

  /** The members of an object for each row. */
  members(fields: readonly Field[], columns: readonly Vector[]): JoinedPart[] {
    return fields.map(({ name }, index) => {
      const label = `,${this.quote(name)}:`;
      return { texts: this.texts(columns[index]), label, forNull: this.options.ignoreNullFields ? "" : `${label}null` };
    });
  }

  private texts(vector: Vector): StringVector {
    const { type, length, validity } = vector;
    const { options } = this;
    if (isStruct(type))
      return textsOf(joinParts(this.members(type.fields, (vector as StructVector).fields), length, OBJECT), validity);
    if (isArray(type)) return joinLists(vector as ListVector, (elements) => asItem(this.texts(elements)), ARRAY);
    if (isMap(type) && type.key === "string")
      return joinLists(vector as ListVector, (pairs) => asItem(this.pairTexts(pairs as StructVector)), OBJECT);
    if (isMap(type) || type === "binary") return spellEach(vector, jsonWriter(type, options));
    if (isNumeric(type) || type === "boolean") return spellColumn(vector, jsonWriter(type, options), options);
    return this.quoteTexts(spellColumn(vector, fieldWriter(type, options), options));
  }

  private pairTexts({ length, fields: [keys, values] }: StructVector): StringVector {
    const parts = [
      { texts: this.texts(keys), label: "", forNull: '"null"' },
      { texts: this.texts(values), label: ":", forNull: ":null" },
    ];
    return textsOf(joinParts(parts, length, { opening: "", closing: "" }));
  }

  private quote(text: string): string {
    return quoted(text, this.options.writeNonAsciiCharacterAsCodePoint);
  }
}

/** Gives the function that makes the lines of a batch, in UTF-8. */
export function jsonFormatter(fields: readonly Field[], options: JsonOptions): (batch: Batch) => Uint8Array {
  const { lineSeparator = "\n" } = options;
  if (options.pretty) {
    const writeRow = structWriter(fields, options);
    return ({ columns, length }) => {
      const rows: StructVector = { type: structOf(fields), length, validity: null, fields: columns };
      return spellEach(rows, (row) => writeRow(row) + lineSeparator).entries.bytes;
    };
  }
  const writer = new ColumnWriter(options);
  const line = { ...OBJECT, closing: OBJECT.closing + lineSeparator };
  return (batch) => {
    const { columns, length } = withDeclaredTypes(batch, fields);
    return joinParts(writer.members(fields, columns), length, line).bytes;
  };
}
