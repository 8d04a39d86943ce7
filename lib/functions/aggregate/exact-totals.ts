import { buildVector } from "../../columns/build.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import {
  addressOf,
  addressOrNone,
  changeInKernel,
  kernels,
  resultAt,
  scratchBytes,
  withKernels,
} from "../../columns/kernels.js";
import { isExactNumber, longsOf, vectorOfLongs } from "../../columns/longs.js";
import { validityFrom } from "../../columns/validity.js";
import { hasEntries, isValid, type Validity, type Vector } from "../../columns/vector.js";
import { fitsPrecision } from "../../values/decimal.js";
import { SparkError } from "../../values/errors.js";
import { fitsInterval, isInterval } from "../../values/intervals.js";
import { fitsLong, toLong } from "../../values/long.js";
import { quotedName } from "../../values/type-traits.js";
import { isDecimal, type DataType, type EvalMode, type Long } from "../../values/types.js";
import { WITHOUT_ANSI } from "../numbers/overflow.js";
import { GroupLongs } from "./group-longs.js";

/** A total is this many longs. kernels/wide-decimals.ts says what each holds. */
const LONGS_IN_TOTAL = 4;

/** An exact total of decimals, intervals or longs for each group. Only the end result has to fit `type`. */
export class ExactTotals {
  private readonly totals = new GroupLongs(LONGS_IN_TOTAL);
  /** The groups for which a partial sum had already overflowed. */
  private readonly overflowed = new Set<number>();

  constructor(
    readonly type: DataType,
    private readonly mode: EvalMode,
  ) {}

  add(groups: Int32Array, amounts: Vector, groupCount: number): void {
    const { length, validity } = amounts;
    changeInKernel(this.totals.for(groupCount), (totals) => {
      if (hasEntries(amounts)) {
        kernels.addWideDecimalsToTotals(totals, addressOf(groups), length, columnsIn([amounts]));
        return;
      }
      const longs = addressOrNone(longsOf(amounts));
      kernels.addLongsToTotals(totals, addressOf(groups), length, longs, addressOrNone(validity));
    });
  }

  /** Adds partial sums. One that is null has overflowed, unless `isEmpty` says that it saw no value. */
  merge(groups: Int32Array, sums: Vector, groupCount: number, isEmpty: (row: number) => boolean): void {
    this.add(groups, sums, groupCount);
    for (let row = 0; sums.validity !== null && row < groups.length; row++) {
      if (!isValid(sums.validity, row) && !isEmpty(row)) this.overflowed.add(groups[row]);
    }
  }

  emptinessTest(groupCount: number): (group: number) => boolean {
    const longs = this.totals.for(groupCount);
    return (group) => longs[LONGS_IN_TOTAL * group + 3] === 0n && !this.overflowed.has(group);
  }

  /** Gives a group's total, or null if it has none or has overflowed. `condition` names an overflow that throws. */
  reader(groupCount: number, condition = "ARITHMETIC_OVERFLOW"): (group: number) => Long | null {
    const longs = this.totals.for(groupCount);
    return (group) => {
      const [low, middle, top, hasValue] = longs.subarray(LONGS_IN_TOTAL * group, LONGS_IN_TOTAL * (group + 1));
      if (hasValue === 0n || this.overflowed.has(group)) return null;
      const total = toLong(BigInt.asUintN(64, low) + (middle << 64n) + (top << 96n));
      return this.fits(total) ? total : this.overflow(condition);
    };
  }

  /** The totals as longs, if none is larger or has overflowed. A group that has had no value is null. */
  toLongs(groupCount: number): { longs: BigInt64Array; validity: Validity } | undefined {
    if (this.overflowed.size > 0 || !isExactNumber(this.type)) return undefined;
    const totals = this.totals.for(groupCount);
    return withKernels(() => {
      const longs = scratchBytes(8 * groupCount);
      let nulls = 0;
      const validity = validityFrom(groupCount, (bits) => {
        nulls = kernels.readExactTotals(addressOf(totals), groupCount, longs, bits);
        return nulls;
      });
      return nulls < 0 ? undefined : { longs: resultAt(BigInt64Array, longs, groupCount), validity };
    });
  }

  /** The values that `reader` gives, for all the groups. */
  toVector(groupCount: number, condition?: string): Vector {
    const small = this.toLongs(groupCount);
    const vector = small && vectorOfLongs(this.type, small.longs, small.validity);
    return vector ?? buildVector(this.type, groupCount, this.reader(groupCount, condition));
  }

  private fits(total: Long): boolean {
    const { type } = this;
    if (isDecimal(type)) return fitsPrecision(total, type.precision);
    return isInterval(type) ? fitsInterval(total, type) : fitsLong(total);
  }

  private overflow(condition: string): null {
    const { type, mode } = this;
    if (mode === "try" || (mode === "legacy" && !isInterval(type))) return null;
    const problem = `A sum does not fit the type ${quotedName(type)}. Use try_sum or try_avg to get NULL`;
    if (isInterval(type)) throw new SparkError("INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION", `${problem}.`);
    throw new SparkError(condition, `${problem}, ${WITHOUT_ANSI}.`);
  }
}
