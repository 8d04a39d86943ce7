import { briefly } from "../../columns/loan.js";
import type { Batch } from "../../columns/vector.js";
import type { FileEncoder } from "../format.js";
import { encoderOf } from "./charsets.js";
import { compressorOf, ENDINGS } from "./codecs.js";
import type { StorageOptions } from "./storage-options.js";

export const textExtension = (plain: string, { codec }: StorageOptions): string =>
  codec ? plain + ENDINGS[codec][0] : plain;

/**
 * Gives a function that starts a file: the header, and then the lines of each batch, encoded and compressed. `linesOf`
 * gives UTF-8.
 */
export async function linesEncoder(
  header: string,
  linesOf: (batch: Batch) => Uint8Array,
  { encoding, codec }: StorageOptions,
): Promise<(emit: (bytes: Uint8Array) => void) => FileEncoder> {
  const encode = await encoderOf(encoding);
  const startFile = await compressorOf(codec);
  return (emit) => {
    const compress = startFile(emit);
    let startsFile = true;
    const send = (lines: Uint8Array, endsFile: boolean): void => {
      const text = startsFile && header ? Buffer.concat([Buffer.from(header), lines]) : lines;
      // The lines are on loan, and a library that compresses may keep what it is given.
      compress(encode(codec ? new Uint8Array(text) : text, startsFile), endsFile);
      startsFile &&= text.length === 0;
    };
    return {
      write: (batch) => briefly(() => send(linesOf(batch), false)),
      finish: () => send(new Uint8Array(0), true),
    };
  };
}
