import { readSync } from "node:fs";

// A map task leaves two files. The data file has its blocks in partition order. The index file has the offset at which
// each partition starts, and then the data file's size, as doubles.

export const dataPath = (mapOutput: string): string => `${mapOutput}.data`;
export const indexPath = (mapOutput: string): string => `${mapOutput}.index`;

export function readExactly(file: number, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length;) {
    const count = readSync(file, bytes, done, length - done, position + done);
    if (count === 0) throw new Error("A shuffle file ends too soon.");
    done += count;
  }
  return bytes;
}
