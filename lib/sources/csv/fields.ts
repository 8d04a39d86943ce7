import { grown } from "../../columns/entries.js";
import { CR, LF } from "../text/bytes.js";
import type { CsvOptions } from "./options.js";

const SPACE = 32;

/** The start of a field that is missing, or is empty and has no quotes. */
export const ABSENT = -1;

/** Reads the fields of CSV text one at a time, by the rules of the parser Spark uses, stray quotes included. */
export class FieldReader {
  /** The text, followed by the fields whose content differs from how they were written. */
  bytes: Uint8Array;
  /** Where in `bytes` the content of the last field lies. */
  start = 0;
  end = 0;
  private used: number;
  private readonly separator: Uint8Array;

  constructor(
    text: Uint8Array,
    private readonly options: CsvOptions,
  ) {
    this.bytes = new Uint8Array(text.buffer, text.byteOffset, text.length);
    this.used = text.length;
    this.separator = Buffer.from(options.separator);
  }

  /** Reads the field at `from`, and gives the position of the separator or line end that follows it. */
  read(from: number, limit: number): number {
    const { bytes, options } = this;
    let start = from;
    if (options.trimsLeading) while (bytes[start] <= SPACE && !this.endsField(start, limit)) start++;
    if (start < limit && bytes[start] === options.quote) return this.readQuoted(start, limit);
    const stop = this.nextStop(start, limit);
    let end = stop;
    if (options.trimsTrailing) while (end > start && bytes[end - 1] <= SPACE) end--;
    this.start = end === start ? ABSENT : start;
    this.end = end;
    return stop;
  }

  /** Where the next field starts, given where one stopped, or -1 at the end of the record. */
  after(stop: number, limit: number): number {
    return stop >= limit || this.bytes[stop] === LF || this.bytes[stop] === CR ? -1 : stop + this.separator.length;
  }

  private endsField(at: number, limit: number): boolean {
    const { bytes, separator } = this;
    if (at >= limit || bytes[at] === LF || bytes[at] === CR) return true;
    return separator.every((byte, index) => bytes[at + index] === byte);
  }

  private nextStop(from: number, limit: number): number {
    const { bytes } = this;
    const first = this.separator[0];
    for (let at = from; at < limit; at++) {
      const byte = bytes[at];
      if (byte === first && this.separator.length === 1) return at;
      if ((byte === first || byte <= CR) && this.endsField(at, limit)) return at;
    }
    return limit;
  }

  private readQuoted(opening: number, limit: number): number {
    const { bytes } = this;
    const { quote, escape } = this.options;
    let isVerbatim = true;
    for (let at = opening + 1; at < limit; at++) {
      if (this.isEscape(at, limit)) {
        isVerbatim = false;
        at++;
      } else if (bytes[at] === CR) {
        isVerbatim = false;
      } else if (bytes[at] === quote) {
        // Of several quotes in a row, only the last can close the field.
        while (escape !== quote && at + 1 < limit && bytes[at + 1] === quote) at++;
        let stop = at + 1;
        while (bytes[stop] <= SPACE && !this.endsField(stop, limit)) stop++;
        if (this.endsField(stop, limit)) return this.setContent(opening + 1, at, isVerbatim, stop);
        // The quote did not close the field. Spark then keeps the quotes as text, up to the next separator.
        stop = this.nextStop(stop, limit);
        return this.setContent(opening, stop, isVerbatim, stop, at);
      }
    }
    return this.setContent(opening + 1 === limit ? opening : opening + 1, limit, isVerbatim, limit);
  }

  private isEscape(at: number, limit: number): boolean {
    const { bytes, options } = this;
    return (
      bytes[at] === options.escape &&
      at + 1 < limit &&
      (bytes[at + 1] === options.quote || bytes[at + 1] === options.escape)
    );
  }

  private setContent(start: number, end: number, isVerbatim: boolean, stop: number, escapesEnd = end): number {
    this.start = start;
    this.end = end;
    if (isVerbatim) return stop;
    if (this.used + end - start > this.bytes.length) this.bytes = grown(this.bytes, this.used + end - start);
    const { bytes } = this;
    this.start = this.used;
    for (let at = start; at < end; at++) {
      const isStrayOpening = at === start && escapesEnd !== end;
      if ((!isStrayOpening && this.isEscape(at, escapesEnd)) || (bytes[at] === CR && bytes[at + 1] === LF)) at++;
      bytes[this.used++] = bytes[at];
    }
    this.end = this.used;
    return stop;
  }
}
