import type { AvroRecord, AvroType } from "./schema.js";

// These follow the enum Layout in kernels/avro-read.ts.
const LAYOUTS = { null: 0, varint: 1, fixed: 2, sized: 3, union: 4, record: 5, list: 6 };

interface Node {
  readonly layout: number;
  /** The bytes of each value, in the fixed layout. */
  readonly size?: number;
  readonly parts?: readonly AvroType[];
}

function nodeOf(type: AvroType): Node {
  switch (type.kind) {
    case "null":
      return { layout: LAYOUTS.null };
    case "int":
    case "long":
    case "enum":
      return { layout: LAYOUTS.varint };
    case "boolean":
      return { layout: LAYOUTS.fixed, size: 1 };
    case "float":
      return { layout: LAYOUTS.fixed, size: 4 };
    case "double":
      return { layout: LAYOUTS.fixed, size: 8 };
    case "fixed":
      return { layout: LAYOUTS.fixed, size: type.size };
    case "bytes":
    case "string":
      return { layout: LAYOUTS.sized };
    case "union":
      return { layout: LAYOUTS.union, parts: type.branches };
    case "record":
      return { layout: LAYOUTS.record, parts: type.fields.map((field) => field.type) };
    case "array":
      return { layout: LAYOUTS.list, parts: [type.items] };
    case "map":
      return { layout: LAYOUTS.list, parts: [entryRecord(type)] };
  }
}

type AvroMap = Extract<AvroType, { kind: "map" }>;

const entryRecords = new WeakMap<AvroMap, AvroRecord>();

/** A map is stored as an array of these records would be. */
export function entryRecord(map: AvroMap): AvroRecord {
  const types: Record<string, AvroType> = { key: { kind: "string" }, value: map.values };
  const fields = Object.entries(types).map(([name, type]) => ({ name, type, aliases: [], defaultValue: undefined }));
  const record = entryRecords.get(map) ?? { kind: "record", name: "entry", fields };
  entryRecords.set(map, record);
  return record;
}

/** A file's schema as the kernels see it, which is only what it takes to step over a value. */
export class KernelSchema {
  readonly ints: Int32Array;
  private readonly positions = new Map<AvroType, number>();

  constructor(row: AvroRecord) {
    const ints: number[] = [];
    this.add(row, ints);
    this.ints = Int32Array.from(ints);
  }

  /** Where the node of one of the schema's types is. */
  positionOf(type: AvroType): number {
    return this.positions.get(type) as number;
  }

  private add(type: AvroType, ints: number[]): number {
    if (this.positions.has(type)) return this.positionOf(type);
    const { layout, size, parts = [] } = nodeOf(type);
    const position = ints.length;
    // A record may hold itself, so a node has its position before its parts are added.
    this.positions.set(type, position);
    ints.push(layout, size ?? parts.length);
    ints.length += parts.length;
    parts.forEach((part, index) => {
      ints[position + 2 + index] = this.add(part, ints);
    });
    return position;
  }
}
