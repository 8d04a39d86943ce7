import { copyInto, filledArray } from "../../columns/arrays.js";
import { currentLoan, during } from "../../columns/loan.js";

/** A few longs for each group, all zero at first. They are kept on the loan that was in force when this was made. */
export class GroupLongs {
  private readonly loan = currentLoan();
  private longs = new BigInt64Array(0);

  constructor(private readonly longsForEach: number) {}

  /** The longs of the first `groupCount` groups, adding the groups that are new. */
  for(groupCount: number): BigInt64Array {
    const known = this.longs;
    const needed = this.longsForEach * groupCount;
    if (needed > known.length) {
      this.longs = during(this.loan, () => filledArray(BigInt64Array, Math.max(needed, 2 * known.length)));
      copyInto(this.longs, 0, known);
    }
    return this.longs.subarray(0, needed);
  }
}
