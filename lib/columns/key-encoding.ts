import { readLong } from "../values/long.js";
import type { FixedStorage } from "../values/type-traits.js";
import type { DataType, Value } from "../values/types.js";
import { buildVector } from "./build.js";
import { requireBytesFit } from "./capacity.js";
import { grown } from "./entries.js";
import { compact } from "./take.js";
import {
  byLayout,
  byLayoutOfType,
  bytesOf,
  entryCount,
  entryOf,
  fixedStorageOf,
  isValid,
  storageOf,
  wordsOf,
  type FixedType,
  type FixedVector,
  type ListVector,
  type StringVector,
  type Vector,
} from "./vector.js";

// The kernels sort, merge and group only numbers and strings. So a nested key is encoded as a string of bytes, such
// that two encodings compare byte by byte as their values compare in SQL, and are the same exactly when those are
// equal.
//
//   an array   for each element, NULL or else PRESENT and its encoding; then END
//   a number   its bytes, the most significant first, changed so that negative numbers come before the others
//   a string   its bytes, each raised by one (UTF-8 never uses 255); then END
//
// So the ints [1, null] are 02 80000001 01 00. As in SQL, -0.0 is encoded as 0.0, and every NaN alike.

const END = 0;
const NULL = 1;
const PRESENT = 2;

const SIGN_BIT = 1 << 31;
const DOUBLE_NAN_HIGH_WORD = 0x7ff80000;
const FLOAT_NAN_WORD = 0x7fc00000;

class KeyWriter {
  bytes = new Uint8Array(256);
  size = 0;

  byte(byte: number): void {
    if (this.size === this.bytes.length) {
      requireBytesFit(this.size + 1);
      this.bytes = grown(this.bytes, this.size + 1);
    }
    this.bytes[this.size++] = byte;
  }

  word(word: number): void {
    for (let shift = 24; shift >= 0; shift -= 8) this.byte(word >>> shift);
  }
}

interface KeyReader {
  readonly bytes: Buffer;
  at: number;
}

function readWord(reader: KeyReader): number {
  const word = reader.bytes.readInt32BE(reader.at);
  reader.at += 4;
  return word;
}

// One number, seen as each kind that it can be and as its words, the low one first.
const words = new Int32Array(2);
const float = new Float32Array(words.buffer);
const double = new Float64Array(words.buffer);

interface NumberCodec {
  /** `bits` has the vector's values as words. */
  write(out: KeyWriter, values: FixedVector["values"], bits: Int32Array, row: number): void;
  read(reader: KeyReader): Value;
}

// Flipping the sign bit puts negative numbers first. A negative float's other bits grow as it falls, so they flip too.
const NUMBER_CODECS: Record<FixedStorage, NumberCodec> = {
  byte: {
    write: (out, values, _, row) => out.byte(values[row] as number),
    read: (reader) => reader.bytes[reader.at++],
  },
  int: {
    write: (out, _, bits, row) => out.word(bits[row] ^ SIGN_BIT),
    read: (reader) => readWord(reader) ^ SIGN_BIT,
  },
  long: {
    write(out, _, bits, row) {
      out.word(bits[2 * row + 1] ^ SIGN_BIT);
      out.word(bits[2 * row]);
    },
    read(reader) {
      words[1] = readWord(reader) ^ SIGN_BIT;
      words[0] = readWord(reader);
      return readLong(words, 0);
    },
  },
  float: {
    write(out, values, bits, row) {
      let word = bits[row];
      if (values[row] === 0) word = 0;
      if (Number.isNaN(values[row])) word = FLOAT_NAN_WORD;
      out.word(word < 0 ? ~word : word ^ SIGN_BIT);
    },
    read(reader) {
      const word = readWord(reader);
      words[0] = word < 0 ? word ^ SIGN_BIT : ~word;
      return float[0];
    },
  },
  double: {
    write(out, values, bits, row) {
      let high = bits[2 * row + 1];
      let low = bits[2 * row];
      if (values[row] === 0) high = 0;
      if (Number.isNaN(values[row])) {
        high = DOUBLE_NAN_HIGH_WORD;
        low = 0;
      }
      out.word(high < 0 ? ~high : high ^ SIGN_BIT);
      out.word(high < 0 ? ~low : low);
    },
    read(reader) {
      const high = readWord(reader);
      const low = readWord(reader);
      words[1] = high < 0 ? high ^ SIGN_BIT : ~high;
      words[0] = high < 0 ? low : ~low;
      return double[0];
    },
  },
};

/** Writes the value of a row that is not null. */
type Encode = (row: number) => void;

function numberEncoder({ type, values }: FixedVector, out: KeyWriter): Encode {
  const { write } = NUMBER_CODECS[fixedStorageOf(type)];
  const bits = storageOf(type).BYTES_PER_ELEMENT < 4 ? words : wordsOf(values);
  return (row) => write(out, values, bits, row);
}

function stringEncoder(strings: StringVector, out: KeyWriter): Encode {
  const { offsets, bytes } = strings.entries;
  return (row) => {
    const entry = entryOf(strings, row);
    for (let at = offsets[entry]; at < offsets[entry + 1]; at++) out.byte(bytes[at] + 1);
    out.byte(END);
  };
}

function listEncoder(lists: ListVector, out: KeyWriter): Encode {
  const { offsets, elements } = lists.entries;
  const encodeElement = encoderOf(elements, out);
  return (row) => {
    const entry = entryOf(lists, row);
    for (let at = offsets[entry]; at < offsets[entry + 1]; at++) {
      const isPresent = isValid(elements.validity, at);
      out.byte(isPresent ? PRESENT : NULL);
      if (isPresent) encodeElement(at);
    }
    out.byte(END);
  };
}

function encoderOf(vector: Vector, out: KeyWriter): Encode {
  return byLayout(vector, {
    fixed: (numbers) => numberEncoder(numbers, out),
    text: (strings) => stringEncoder(strings, out),
    list: (lists) => listEncoder(lists, out),
  });
}

/** Byte strings that sort and group as the arrays do. Rows that share an entry still share one. */
export function encodeKeys(vector: ListVector): StringVector {
  const lists = entryCount(vector.entries) > vector.length ? compact(vector) : vector;
  const out = new KeyWriter();
  const encodeEntry = encoderOf({ ...lists, codes: null }, out);
  const offsets = new Int32Array(lists.entries.offsets.length);
  for (let entry = 0; entry < entryCount(lists.entries); entry++) {
    encodeEntry(entry);
    offsets[entry + 1] = out.size;
  }
  requireBytesFit(out.size);
  const { length, validity, codes } = lists;
  return { type: "string", length, validity, entries: { offsets, bytes: out.bytes.subarray(0, out.size) }, codes };
}

type Decode = (reader: KeyReader) => Value;

const numberDecoder = (type: FixedType): Decode => NUMBER_CODECS[fixedStorageOf(type)].read;

function decodeString(reader: KeyReader): string {
  const end = reader.bytes.indexOf(END, reader.at);
  const utf8 = reader.bytes.subarray(reader.at, end).map((byte) => byte - 1);
  reader.at = end + 1;
  return bytesOf(utf8).toString();
}

function listDecoder({ element }: ListVector["type"]): Decode {
  const decodeElement = decoderOf(element);
  return (reader) => {
    const list: Value[] = [];
    for (;;) {
      const marker = reader.bytes[reader.at++];
      if (marker === END) return list;
      list.push(marker === NULL ? null : decodeElement(reader));
    }
  };
}

function decoderOf(type: DataType): Decode {
  return byLayoutOfType<Decode>(type, { fixed: numberDecoder, text: () => decodeString, list: listDecoder });
}

/** The reverse of `encodeKeys`. */
export function decodeKeys(keys: StringVector, type: ListVector["type"]): Vector {
  const decode = decoderOf(type);
  const bytes = bytesOf(keys.entries.bytes);
  return buildVector(type, keys.length, (row) => {
    if (!isValid(keys.validity, row)) return null;
    return decode({ bytes, at: keys.entries.offsets[entryOf(keys, row)] });
  });
}
