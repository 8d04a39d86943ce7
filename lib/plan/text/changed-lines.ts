// Compares the text of two plans, line by line. The branches that draw the tree are ignored, so a step does not count
// as changed merely because a step above it came or went. The lines that stayed are a longest common subsequence of the
// two texts.

export interface PlanChange {
  /** For each line of the later plan, whether its step is new, has changed or has moved. */
  readonly isChanged: readonly boolean[];
  /** The steps of the earlier plan that are gone, with no step of the same kind in their place. */
  readonly removed: readonly string[];
}

const withoutBranches = (line: string): string => line.replace(/^[ :+-]*/, "");
const kindOf = (step: string): string => step.split(" ", 1)[0];

/** `lengths[i][j]` is the length of the longest common subsequence of `before` from i on and `after` from j on. */
function commonLengths(before: readonly string[], after: readonly string[]): Uint32Array[] {
  const lengths = Array.from({ length: before.length + 1 }, () => new Uint32Array(after.length + 1));
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      if (before[i] === after[j]) lengths[i][j] = lengths[i + 1][j + 1] + 1;
      else lengths[i][j] = Math.max(lengths[i + 1][j], lengths[i][j + 1]);
    }
  }
  return lengths;
}

/** The items, less one for each counterpart that has the same key. */
function unmatched(
  items: readonly string[],
  counterparts: readonly string[],
  keyOf: (step: string) => string,
): string[] {
  const left = [...items];
  for (const counterpart of counterparts) {
    const index = left.findIndex((item) => keyOf(item) === keyOf(counterpart));
    if (index >= 0) left.splice(index, 1);
  }
  return left;
}

export function planChange(beforeLines: readonly string[], afterLines: readonly string[]): PlanChange {
  const before = beforeLines.map(withoutBranches);
  const after = afterLines.map(withoutBranches);
  const lengths = commonLengths(before, after);
  const isChanged = after.map(() => true);
  const dropped: string[] = [];
  let j = 0;
  for (const [i, step] of before.entries()) {
    // When two steps have swapped places, this keeps the one that went up, and so marks the one that was pushed down.
    while (j < after.length && step !== after[j] && lengths[i][j + 1] > lengths[i + 1][j]) j++;
    if (step === after[j]) {
      isChanged[j] = false;
      j++;
    } else {
      dropped.push(step);
    }
  }
  const added = after.filter((_, index) => isChanged[index]);
  const notMoved = unmatched(dropped, added, String);
  const rewritten = unmatched(added, dropped, String);
  return { isChanged, removed: unmatched(notMoved, rewritten, kindOf) };
}
