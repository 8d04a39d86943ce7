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
import { sequence } from "../../columns/take.js";
import { validityFrom } from "../../columns/validity.js";
import { isValid, type Validity, type Vector } from "../../columns/vector.js";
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

/** Totals that are sure to stay under this are kept as kernels/small-totals.ts says. */
const SMALL_LIMIT = 2 ** 61;

interface TotalsAsLongs {
  readonly longs: BigInt64Array;
  readonly validity: Validity;
}

/** `read` is a kernel that writes totals as longs, and gives the number of nulls or -1. */
function readLongs(
  totals: BigInt64Array,
  count: number,
  read: typeof kernels.readSmallTotals,
): TotalsAsLongs | undefined {
  return withKernels(() => {
    const longs = scratchBytes(8 * count);
    let nulls = 0;
    const validity = validityFrom(count, (bits) => {
      nulls = read(addressOf(totals), count, longs, bits);
      return nulls;
    });
    return nulls < 0 ? undefined : { longs: resultAt(BigInt64Array, longs, count), validity };
  });
}

/** An exact total of decimals, intervals or longs for each group. Only the end result has to fit `type`. */
export class ExactTotals {
  /** The totals start small, and move to `totals` for good once one of them might not stay so. */
  private smallTotals?: GroupLongs = new GroupLongs(1);
  /** No small total is further from zero than this. */
  private magnitude = 0;
  private readonly totals = new GroupLongs(LONGS_IN_TOTAL);
  /** The groups for which a partial sum had already overflowed. */
  private readonly overflowed = new Set<number>();

  constructor(
    readonly type: DataType,
    private readonly mode: EvalMode,
  ) {}

  add(groups: Int32Array, amounts: Vector, groupCount: number): void {
    const { length, validity } = amounts;
    const longs = longsOf(amounts);
    if (longs && this.smallTotals) {
      this.magnitude += length * withKernels(() => kernels.magnitudeBound(addressOf(longs), length));
      if (this.magnitude < SMALL_LIMIT) {
        changeInKernel(this.smallTotals.for(groupCount), (totals) =>
          kernels.addToSmallTotals(totals, addressOf(groups), length, addressOf(longs), addressOrNone(validity)),
        );
        return;
      }
    }
    changeInKernel(this.largeTotals(groupCount), (totals) => {
      if (longs) kernels.addLongsToTotals(totals, addressOf(groups), length, addressOf(longs), addressOrNone(validity));
      else kernels.addWideDecimalsToTotals(totals, addressOf(groups), length, columnsIn([amounts]));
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
    const longs = this.largeTotals(groupCount);
    return (group) => longs[LONGS_IN_TOTAL * group + 3] === 0n && !this.overflowed.has(group);
  }

  /** Gives a group's total, or null if it has none or has overflowed. `condition` names an overflow that throws. */
  reader(groupCount: number, condition = "ARITHMETIC_OVERFLOW"): (group: number) => Long | null {
    const longs = this.largeTotals(groupCount);
    return (group) => {
      const [low, middle, top, hasValue] = longs.subarray(LONGS_IN_TOTAL * group, LONGS_IN_TOTAL * (group + 1));
      if (hasValue === 0n || this.overflowed.has(group)) return null;
      const total = toLong(BigInt.asUintN(64, low) + (middle << 64n) + (top << 96n));
      return this.fits(total) ? total : this.overflow(condition);
    };
  }

  /** The totals as longs, if none is larger or has overflowed. A group that has had no value is null. */
  toLongs(groupCount: number): TotalsAsLongs | undefined {
    if (this.overflowed.size > 0 || !isExactNumber(this.type)) return undefined;
    if (this.smallTotals) return readLongs(this.smallTotals.for(groupCount), groupCount, kernels.readSmallTotals);
    return readLongs(this.totals.for(groupCount), groupCount, kernels.readExactTotals);
  }

  /** The values that `reader` gives, for all the groups. */
  toVector(groupCount: number, condition?: string): Vector {
    const small = this.toLongs(groupCount);
    const vector = small && vectorOfLongs(this.type, small.longs, small.validity);
    return vector ?? buildVector(this.type, groupCount, this.reader(groupCount, condition));
  }

  /** The totals in four longs each. Any small ones move there first. */
  private largeTotals(groupCount: number): BigInt64Array {
    const small = this.smallTotals && readLongs(this.smallTotals.for(groupCount), groupCount, kernels.readSmallTotals);
    this.smallTotals = undefined;
    if (small) {
      const { longs, validity } = small;
      this.add(sequence(0, groupCount), { type: "long", length: groupCount, validity, values: longs }, groupCount);
    }
    return this.totals.for(groupCount);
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
