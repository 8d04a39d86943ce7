import { type DataType } from "../values/types.js";
import { decodeBlocks, encodePartitions } from "./block.js";
import { during, Loan } from "./loan.js";
import { StringKeys } from "./string-keys.js";
import { type Batch, type FixedVector, type StringVector, type Vector } from "./vector.js";
import { sumOf } from "../values/sum.js";

/** Each partition gets a copy of the dictionary, which should not outweigh its rows. */
const MOST_SHARED_BYTES = 1 << 18;

function hasFewEntries(batches: readonly Batch[], index: number): boolean {
  const entries = batches.map(({ columns }) => (columns[index] as StringVector).entries);
  return sumOf(entries, ({ offsets, bytes }) => offsets.byteLength + bytes.length) <= MOST_SHARED_BYTES;
}

/**
 * Rows partitioned in memory, as a shuffle would partition them on disk. Each partition is a list of blocks, and keeps
 * its rows in the order that they were added. Call `end` to free them.
 */
export class RowPartitions {
  private readonly loan = new Loan();
  private readonly blocks: Uint8Array[][];
  /**
   * A column of few distinct strings is held as ints. Otherwise each small block would list the strings that it uses.
   */
  private readonly dictionaries: (StringKeys | undefined)[];

  /** `expected` has the rows that will be added, which show whether a column has few distinct strings. */
  constructor(
    readonly count: number,
    private readonly fields: readonly { readonly type: DataType }[],
    expected: readonly Batch[],
  ) {
    this.blocks = Array.from({ length: count }, () => []);
    this.dictionaries = fields.map(({ type }, index) =>
      type === "string" && hasFewEntries(expected, index) ? new StringKeys() : undefined,
    );
  }

  /** Adds row `i` to the partition `partitions[i]`. */
  add({ length, columns }: Batch, partitions: Int32Array): void {
    const held = columns.map((column, index): Vector => {
      const dictionary = this.dictionaries[index];
      if (!dictionary || column.type !== "string") return column;
      return { type: "int", length, validity: column.validity, values: dictionary.recode(column) };
    });
    const blocks = during(this.loan, () => encodePartitions({ length, columns: held }, partitions, this.count));
    for (const { partition, block } of blocks) this.blocks[partition].push(block);
  }

  rowsOf(partition: number): Batch {
    const { dictionaries, fields } = this;
    const held = fields.map((field, index) => (dictionaries[index] ? { type: "int" as const } : field));
    const { length, columns } = decodeBlocks(this.blocks[partition], held);
    const restored = columns.map((column, index): Vector => {
      const entries = dictionaries[index]?.entries();
      if (!entries) return column;
      const { validity, values } = column as FixedVector;
      return {
        type: "string",
        length,
        validity,
        entries,
        codes: values as Int32Array,
      };
    });
    return { length, columns: restored };
  }

  end(): void {
    this.loan.end();
    for (const dictionary of this.dictionaries) dictionary?.end();
  }
}
