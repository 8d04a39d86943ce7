import { HEADER, REGEXP_FLAGS, TAGS, VIEWS } from "./format.js";

/** Up to this length, text is quicker to build here than through a Buffer. Longer joined text would not be flat. */
const SHORT_TEXT = 12;

class Reader {
  private position = HEADER.length;
  private readonly view: DataView;
  private readonly objects: unknown[] = [];

  constructor(private readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  value(): unknown {
    const tag = this.bytes[this.position++];
    switch (tag) {
      case TAGS.latin1:
        return this.latin1(this.varint());
      case TAGS.int: {
        const folded = this.varint();
        return (folded >>> 1) ^ -(folded & 1);
      }
      case TAGS.double:
        return this.double();
      case TAGS.array:
        return this.array();
      case TAGS.object:
        return this.properties(this.numbered({}), TAGS.objectEnd);
      case TAGS.null:
        return null;
      case TAGS.undefined:
        return undefined;
      case TAGS.true:
        return true;
      case TAGS.false:
        return false;
      case TAGS.padding:
        return this.value();
      case TAGS.utf16:
        return this.raw(this.varint()).toString("utf16le");
      case TAGS.bigint:
        return this.bigint();
      case TAGS.reference:
        return this.objects[this.varint()];
      default:
        return this.rareObject(tag);
    }
  }

  private rareObject(tag: number): unknown {
    switch (tag) {
      case TAGS.date:
        return this.numbered(new Date(this.double()));
      case TAGS.map: {
        const map = this.numbered(new Map());
        while (!this.isAtEnd(TAGS.mapEnd)) map.set(this.value(), this.value());
        return map;
      }
      case TAGS.set: {
        const set = this.numbered(new Set());
        while (!this.isAtEnd(TAGS.setEnd)) set.add(this.value());
        return set;
      }
      case TAGS.sparseArray: {
        const array = this.properties(this.numbered(new Array(this.varint())), TAGS.sparseArrayEnd);
        this.varint();
        return array;
      }
      case TAGS.regExp: {
        const source = this.value() as string;
        const bits = this.varint();
        return this.numbered(new RegExp(source, REGEXP_FLAGS.filter((_, bit) => bits & (1 << bit)).join("")));
      }
      case TAGS.arrayBuffer:
        return this.numbered(this.arrayBuffer());
      case TAGS.view: {
        const View = VIEWS[this.varint()] as new (buffer: ArrayBuffer) => object;
        const buffer = this.arrayBuffer();
        return this.numbered(View === (Buffer as unknown) ? Buffer.from(buffer) : new View(buffer));
      }
      default:
        throw new Error(`Serialized values are damaged at byte ${this.position - 1}.`);
    }
  }

  private array(): unknown[] {
    const array = this.numbered<unknown[]>([]);
    for (let left = this.varint(); left > 0; left--) array.push(this.value());
    this.properties(array, TAGS.arrayEnd);
    this.varint();
    return array;
  }

  private properties<Target extends object>(target: Target, endTag: number): Target {
    while (!this.isAtEnd(endTag)) {
      const key = this.value() as string;
      const value = this.value();
      // An assignment to this name would set the prototype.
      if (key === "__proto__")
        Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
      else (target as Record<string, unknown>)[key] = value;
    }
    return target;
  }

  /** Reads the end of a list, with the count that follows it, if that comes next. */
  private isAtEnd(endTag: number): boolean {
    if (this.bytes[this.position] !== endTag) return false;
    this.position++;
    this.varint();
    return true;
  }

  private numbered<Value>(object: Value): Value {
    this.objects.push(object);
    return object;
  }

  private latin1(length: number): string {
    if (length > SHORT_TEXT) return this.raw(length).toString("latin1");
    let text = "";
    for (let left = length; left > 0; left--) text += String.fromCharCode(this.bytes[this.position++]);
    return text;
  }

  private bigint(): bigint {
    const sizeAndSign = this.varint();
    const magnitude = this.raw(sizeAndSign >>> 1).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    return sizeAndSign & 1 ? -magnitude : magnitude;
  }

  private double(): number {
    this.position += 8;
    return this.view.getFloat64(this.position - 8, true);
  }

  private arrayBuffer(): ArrayBuffer {
    return new Uint8Array(this.raw(this.varint())).buffer;
  }

  private raw(length: number): Buffer {
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  private varint(): number {
    let count = 0;
    for (let weight = 1; ; weight *= 0x80) {
      const byte = this.bytes[this.position++];
      count += (byte & 0x7f) * weight;
      if (!(byte & 0x80)) return count;
    }
  }
}

export const deserialize = (bytes: Uint8Array): unknown =>
  new Reader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).value();
