import { sumOf } from "../values/sum.js";
import { isFractional, isNested } from "../values/type-traits.js";
import type { DataType } from "../values/types.js";
import { distinctRows } from "./distinct-rows.js";
import { columnsIn } from "./kernel-columns.js";
import { KernelTable } from "./kernel-table.js";
import { addressOf, resultAt, intsFrom, kernels, scratchBytes, withKernels } from "./kernels.js";
import { decodeKeys } from "./key-encoding.js";
import { StringKeys } from "./string-keys.js";
import { take, takeValues } from "./take.js";
import { validityFrom } from "./validity.js";
import { byLayoutOfType, storageOf, type FixedType, type StringVector, type Vector } from "./vector.js";

interface KeyColumn {
  readonly type: DataType;
  /** The word within a key at which the column starts. */
  readonly start: number;
  /** The bytes that the column takes within a key. */
  readonly size: number;
  /** Numbers the column's values, if they vary in size. */
  readonly strings?: StringKeys;
}

function keyColumn(columnType: DataType, start: number): KeyColumn {
  const numbered = (type: DataType): KeyColumn => ({ type, start, size: 4, strings: new StringKeys() });
  return byLayoutOfType<KeyColumn>(columnType, {
    fixed: (type) => ({ type, start, size: storageOf(type).BYTES_PER_ELEMENT }),
    text: numbered,
    list: numbered,
    struct: numbered,
  });
}

/** Turns the strings that a `StringKeys` holds back into values of the column's type. */
function restored(strings: StringVector, type: DataType): Vector {
  return isNested(type) ? decodeKeys(strings, type) : { ...strings, type: type as StringVector["type"] };
}

/**
 * Numbers the distinct keys it is shown, from 0 in order of first appearance. Null is a key like any other.
 *
 * A key is kept as a fixed row of 32-bit words, in which a string or an array stands as its number among the distinct
 * values of its column. A key that is one string or array needs no more than that number.
 */
export class KeyTable {
  private readonly columns: KeyColumn[];
  private readonly width: number;
  private readonly isWholeNumber: boolean;
  private readonly keys: KernelTable;
  private readonly tables: KernelTable[];

  constructor(types: readonly DataType[]) {
    // A key begins with one null bit for each column.
    let next = Math.ceil(types.length / 32);
    this.columns = types.map((type) => {
      const column = keyColumn(type, next);
      next += Math.ceil(column.size / 4);
      return column;
    });
    this.width = next;
    this.isWholeNumber = types.length === 1 && !this.columns[0].strings && !isFractional(types[0]);
    this.keys = (types.length === 1 && this.columns[0].strings) || new KernelTable();
    this.tables = [...new Set([this.keys, ...this.columns.flatMap(({ strings }) => strings ?? [])])];
  }

  get size(): number {
    return this.keys.size;
  }

  get heldBytes(): number {
    return sumOf(this.tables, ({ heldBytes }) => heldBytes);
  }

  get widestTextBytes(): number {
    return Math.max(0, ...this.columns.map(({ strings }) => strings?.textBytes ?? 0));
  }

  /** The number of each row's key, adding the keys that are new. */
  numberRows(vectors: readonly Vector[], length: number): Int32Array {
    if (this.keys instanceof StringKeys) return this.keys.numberRows(vectors[0]);
    // Where several columns make few combinations, each combination is hashed and looked up only once.
    const distinct = vectors.length > 1 && distinctRows(vectors, length, length >> 1);
    if (!distinct) return this.numberEachRow(vectors, length);
    const distinctKeys = vectors.map((vector) => take(vector, distinct.rows));
    const numbers = this.numberEachRow(distinctKeys, distinct.rows.length);
    return takeValues(takeValues(numbers, distinct.positions), distinct.slots);
  }

  private numberEachRow(vectors: readonly Vector[], length: number): Int32Array {
    const { keys, width } = this;
    return intsFrom(length, (numbers) => {
      if (this.isWholeNumber && kernels.numberWholeNumbers(keys.address, width, columnsIn(vectors), length, numbers))
        return undefined;
      const words = scratchBytes(4 * width * length);
      kernels.fill(words, 0, 4 * width * length);
      this.columns.forEach(({ start, strings }, index) => {
        const vector = vectors[index];
        const fixed: Vector = strings
          ? { type: "int", length, validity: vector.validity, values: strings.numberRows(vector) }
          : vector;
        withKernels(() => kernels.writeKeyColumn(words, width, length, columnsIn([fixed]), index, start));
      });
      if (vectors.length > 1 && kernels.numberCloseKeys(keys.address, words, width, length, numbers)) return undefined;
      return kernels.numberKeys(keys.address, words, width, length, numbers);
    });
  }

  /** From now on, a key that is new gets -1 and is not added. */
  freeze(): void {
    for (const { address } of this.tables) kernels.freezeTable(address);
  }

  outliveTask(): void {
    for (const table of this.tables) table.outliveTask();
  }

  /** Forgets the keys, and gives back their memory. */
  clear(): void {
    for (const table of this.tables) table.end();
  }

  /** The keys so far, in the order of their numbers. */
  toVectors(): Vector[] {
    const { keys, size: length } = this;
    if (keys instanceof StringKeys) return [restored(keys.toVector(), this.columns[0].type)];
    return this.columns.map(({ type, start, size, strings }, index) =>
      withKernels((): Vector => {
        const found = scratchBytes(size * length);
        const validity = validityFrom(length, (bits) =>
          kernels.readKeyColumn(keys.address, this.width, index, start, size, found, bits),
        );
        if (strings) {
          const codes = resultAt(Int32Array, found, length);
          return restored({ type: "string", length, validity, entries: strings.entries(), codes }, type);
        }
        const fixed = type as FixedType;
        return { type: fixed, length, validity, values: resultAt(storageOf(fixed), found, length) };
      }),
    );
  }
}

/** The row at which each distinct key first appears, in rising order. */
export function firstRowsOfKeys(vectors: readonly Vector[], length: number): Int32Array {
  const table = new KeyTable(vectors.map(({ type }) => type));
  const numbers = table.numberRows(vectors, length);
  const count = table.size;
  table.clear();
  return intsFrom(count, (rows) => kernels.findFirstRows(addressOf(numbers), 0, count, rows));
}
