// A browser's file contents, on a disk and Blobs that are plain arrays here.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import {
  appended,
  EMPTY,
  extentsOf,
  forSending,
  holdsBlobs,
  readInto,
} from "../../lib/platform/browser/files/content.js";
import { closeUnusedScratch, renewScratch } from "../../lib/platform/browser/files/scratch.js";

class ArrayBlob {
  constructor(parts) {
    this.bytes = new Uint8Array(Buffer.concat(parts.map((part) => part.bytes ?? part)));
    this.size = this.bytes.length;
  }

  slice(start, end) {
    return new ArrayBlob([this.bytes.subarray(start, end)]);
  }
}

function pretendBrowser() {
  const disk = { isFull: false };
  function createSyncAccessHandle() {
    const stored = Buffer.allocUnsafe(16 << 20);
    return {
      write: (bytes, { at }) => Buffer.from(bytes).copy(stored, at, 0, disk.isFull ? 1 : undefined),
      read: (bytes, { at }) => stored.copy(bytes, 0, at),
      close() {},
    };
  }
  const folder = { getDirectoryHandle: () => folder, getFileHandle: () => ({ createSyncAccessHandle }) };
  vi.stubGlobal("navigator", { storage: { getDirectory: () => folder } });
  vi.stubGlobal("Blob", ArrayBlob);
  vi.stubGlobal(
    "FileReaderSync",
    class {
      readAsArrayBuffer = (blob) => blob.bytes.buffer;
    },
  );
  return disk;
}

const SOURCE = Buffer.from(Uint32Array.from({ length: 1 << 20 }, (_, index) => Math.imul(index, 0x9e3779b1)).buffer);
const length = fc.oneof(fc.nat(9), fc.nat(100_000), fc.integer({ min: 262_140, max: 300_000 }));

test("two files that are written in turns read back whole, while the disk fills up and has room again", async () => {
  const disk = pretendBrowser();
  const step = fc.record({ file: fc.nat(1), length, isFull: fc.nat(4), isSent: fc.boolean() });
  const reads = fc.array(fc.tuple(fc.nat(1_500_000), length), { maxLength: 5 });
  let mixedFiles = 0;

  const readsBack = fc.asyncProperty(fc.array(step, { maxLength: 12, size: "max" }), reads, async (steps, ranges) => {
    const contents = [EMPTY, EMPTY];
    for (const { file, length, isFull, isSent } of steps) {
      await renewScratch();
      disk.isFull = isFull === 0;
      const start = file + contents[file].size;
      contents[file] = appended(contents[file], SOURCE.subarray(start, start + length));
      if (isSent) contents[file] = forSending(contents[file]);
    }
    for (const [file, content] of contents.entries()) {
      const whole = SOURCE.subarray(file, file + content.size);
      for (const [position, wanted] of [[0, content.size + 1], ...ranges]) {
        const bytes = Buffer.alloc(wanted);
        const count = readInto(bytes, content, position);
        expect(bytes.subarray(0, count).equals(whole.subarray(position, position + wanted))).toBe(true);
      }
      if (holdsBlobs(content) && extentsOf(content).length > 0) mixedFiles++;
    }
    closeUnusedScratch(() => new Set());
  });
  await fc.assert(readsBack, { seed: 1, numRuns: 60 });
  expect(mixedFiles).toBeGreaterThan(5);
});

test("a file whose segment has been closed gives an error, and no other bytes", async () => {
  const disk = pretendBrowser();
  const large = SOURCE.subarray(0, 1 << 20);
  async function startSegment() {
    disk.isFull = true;
    appended(EMPTY, large);
    disk.isFull = false;
    await renewScratch();
  }
  await startSegment();
  const content = appended(EMPTY, large);
  await startSegment();

  closeUnusedScratch(() => new Set(extentsOf(content).map(({ segment }) => segment)));
  expect(readInto(new Uint8Array(large.length), content, 0)).toBe(large.length);
  closeUnusedScratch(() => new Set());
  expect(() => readInto(new Uint8Array(large.length), content, 0)).toThrow("has been removed");
});
