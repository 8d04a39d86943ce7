import { HEADER, REGEXP_FLAGS, TAGS, VIEWS } from "./format.js";

const varintLength = (count: number): number => (count < 0x80 ? 1 : 1 + varintLength(Math.floor(count / 0x80)));
const isIndex = (key: string): boolean => key.charCodeAt(0) <= 0x39 && /^(0|[1-9]\d{0,8})$/.test(key);
const isPlain = (value: object): boolean => Object.prototype.toString.call(value) === "[object Object]";

function refuse(value: unknown): never {
  const shown = typeof value === "object" ? Object.prototype.toString.call(value) : String(value as symbol);
  throw new Error(`${shown} could not be cloned.`);
}

class Writer {
  private bytes = new Uint8Array(1024);
  private view = new DataView(this.bytes.buffer);
  private length = 0;
  private readonly numbers = new Map<object, number>();

  whole(value: unknown): Uint8Array {
    this.raw(HEADER);
    this.value(value);
    return this.bytes.slice(0, this.length);
  }

  private value(value: unknown): void {
    if (typeof value === "string") this.text(value);
    else if (typeof value === "number") this.number(value);
    else if (typeof value === "boolean") this.byte(value ? TAGS.true : TAGS.false);
    else if (typeof value === "bigint") this.bigint(value);
    else if (value === undefined) this.byte(TAGS.undefined);
    else if (value === null) this.byte(TAGS.null);
    else if (typeof value === "object") this.objectOnce(value);
    else refuse(value);
  }

  private number(value: number): void {
    if (!Object.is(value | 0, value)) return this.double(TAGS.double, value);
    // The sign moves to the lowest bit, so that a small negative number is short too.
    this.counted(TAGS.int, ((value << 1) ^ (value >> 31)) >>> 0);
  }

  private bigint(value: bigint): void {
    const bytes: number[] = [];
    // The magnitude is written lowest byte first, in whole words of eight bytes.
    for (let rest = value < 0n ? -value : value; rest > 0n || bytes.length % 8 > 0; rest >>= 8n)
      bytes.push(Number(rest & 0xffn));
    this.counted(TAGS.bigint, bytes.length * 2 + Number(value < 0n));
    this.raw(bytes);
  }

  private text(text: string): void {
    const start = this.length;
    this.counted(TAGS.latin1, text.length);
    this.reserve(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0xff) {
        this.length = start;
        return this.wideText(text);
      }
      this.bytes[this.length++] = code;
    }
  }

  private wideText(text: string): void {
    // Characters of two bytes start at an even position.
    if ((this.length + 1 + varintLength(text.length * 2)) % 2 === 1) this.byte(TAGS.padding);
    this.counted(TAGS.utf16, text.length * 2);
    this.raw(Buffer.from(text, "utf16le"));
  }

  private objectOnce(value: object): void {
    const known = this.numbers.get(value);
    if (known !== undefined) return this.counted(TAGS.reference, known);
    this.numbers.set(value, this.numbers.size);
    this.object(value);
  }

  private object(value: object): void {
    if (Array.isArray(value)) {
      this.array(value);
    } else if (isPlain(value)) {
      this.byte(TAGS.object);
      this.properties(value, Object.keys(value), TAGS.objectEnd);
    } else if (value instanceof Date) {
      this.double(TAGS.date, value.getTime());
    } else if (value instanceof Map) {
      this.list(TAGS.map, [...value].flat(), TAGS.mapEnd);
    } else if (value instanceof Set) {
      this.list(TAGS.set, [...value], TAGS.setEnd);
    } else if (value instanceof RegExp) {
      this.byte(TAGS.regExp);
      this.text(value.source);
      this.varint([...value.flags].reduce((bits, flag) => bits | (1 << REGEXP_FLAGS.indexOf(flag)), 0));
    } else if (value instanceof ArrayBuffer) {
      this.counted(TAGS.arrayBuffer, value.byteLength);
      this.raw(new Uint8Array(value));
    } else if (ArrayBuffer.isView(value)) {
      // A Buffer is a Uint8Array too, and comes later in the list.
      const kind = VIEWS.findLastIndex((View) => value instanceof View);
      this.counted(TAGS.view, kind < 0 ? refuse(value) : kind);
      this.varint(value.byteLength);
      this.raw(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else {
      refuse(value);
    }
  }

  private array(array: readonly unknown[]): void {
    const keys = Object.keys(array);
    // Keys come with the indexes first and in order, so this tests that no index is missing.
    const isDense = array.length === 0 || keys[array.length - 1] === String(array.length - 1);
    this.counted(isDense ? TAGS.array : TAGS.sparseArray, array.length);
    if (isDense) {
      for (const element of array) this.value(element);
      this.properties(array, keys.slice(array.length), TAGS.arrayEnd);
    } else {
      this.properties(array, keys, TAGS.sparseArrayEnd);
    }
    this.varint(array.length);
  }

  private properties(object: object, keys: readonly string[], endTag: number): void {
    for (const key of keys) {
      this.value(isIndex(key) ? Number(key) : key);
      this.value((object as Record<string, unknown>)[key]);
    }
    this.counted(endTag, keys.length);
  }

  private list(tag: number, values: readonly unknown[], endTag: number): void {
    this.byte(tag);
    for (const value of values) this.value(value);
    this.counted(endTag, values.length);
  }

  private double(tag: number, value: number): void {
    this.byte(tag);
    this.reserve(8);
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  private counted(tag: number, count: number): void {
    this.byte(tag);
    this.varint(count);
  }

  private varint(count: number): void {
    let rest = count;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  private byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  private raw(bytes: ArrayLike<number>): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

/** As under Node, an instance of a class comes back as a plain object. Unlike there, an Error is refused. */
export const serialize = (value: unknown): Uint8Array => new Writer().whole(value);
