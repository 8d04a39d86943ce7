// The segment that this worker's files are written to, and the return of the space that removed files took.
import { closeSegment, deleteClosedSegments, openSegments, Segment, type Extent } from "./disk.js";

const PREFIX = "scratch-";
/** A segment is deleted only as a whole, so one small file can keep about this much space in use. */
const SEGMENT_BYTES = 64 << 20;

let current: Segment | undefined;

export const canWriteScratch = (): boolean => current !== undefined;

/** Gives nothing if there is no disk, or no room on it. */
export function writeScratch(bytes: Uint8Array): Extent | undefined {
  try {
    return current?.append(bytes);
  } catch {
    current = undefined;
    return undefined;
  }
}

/** Starts a segment if there is none, or if the present one is full. */
export async function renewScratch(): Promise<void> {
  if (current && current.size < SEGMENT_BYTES) return;
  current = await Segment.create(PREFIX);
}

/** Closes the segments that hold no file of this worker's, and says whether there were any. */
export function closeUnusedScratch(findUsed: () => ReadonlySet<string>): boolean {
  const others = openSegments().filter((name) => name.startsWith(PREFIX) && name !== current?.name);
  if (others.length === 0) return false;
  const used = findUsed();
  const unused = others.filter((name) => !used.has(name));
  unused.forEach(closeSegment);
  return unused.length > 0;
}

/** Also deletes what closed tabs and ended workers have left. */
export const deleteClosedScratch = (): Promise<void> => deleteClosedSegments(PREFIX);
