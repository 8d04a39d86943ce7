import { connected, presence } from "../../columns/booleans.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import { addressOf, kernels, resultAt, scratchBytes, withKernels } from "../../columns/kernels.js";
import { countRowsWith, rowsOtherThan } from "../../columns/select.js";
import { validityFrom } from "../../columns/validity.js";
import { type FixedVector } from "../../columns/vector.js";
import type { Value } from "../../values/types.js";
import { never, rowWise, type Definitions, type VectorFunction } from "../definition.js";
import { anyTypes, comparing, fixed, LOGICAL, sameType } from "../signatures.js";
import { subset } from "../subset.js";
import { isQuickTest, isSafeTest } from "./at-hand.js";
import { equalityFor } from "./comparison.js";
import { literal } from "../../plan/expression.js";
import { sqlName } from "../../values/type-traits.js";

/** Three-valued AND (where 0 decides) and OR (where 1 does). The right side sees only the undecided rows. */
function connective(deciding: 0 | 1): VectorFunction {
  return {
    signature: LOGICAL,
    forVectors({ args }, [evaluateLeft, evaluateRight]) {
      const isRightQuick = isQuickTest(args[1]);
      const isRightSafe = isSafeTest(args[1]);
      return (rows) => {
        const { length } = rows;
        const left = evaluateLeft(rows) as FixedVector;
        const decided = countRowsWith(left, deciding);
        if (decided === 0 && left.validity === null) return evaluateRight(rows);
        const areManyOpen = length - decided > length / 4;
        if (isRightQuick || (isRightSafe && areManyOpen))
          return connected(left, evaluateRight(rows) as FixedVector, deciding);
        const open = rowsOtherThan(left, deciding);
        const right = evaluateRight(subset(rows, open));
        return withKernels(() => {
          const sides = [columnsIn([left]), columnsIn([right])];
          const values = scratchBytes(length);
          const validity = validityFrom(length, (bits) =>
            kernels.connect(sides[0], sides[1], length, addressOf(open), open.length, deciding, values, bits),
          );
          return { type: "boolean", length, validity, values: resultAt(Uint8Array, values, length) };
        });
      };
    },
  };
}

function nullTest(whenPresent: 0 | 1): VectorFunction {
  return {
    signature: anyTypes(1, 1, "boolean"),
    nullable: never,
    forVectors:
      (_, [evaluate]) =>
      (rows) =>
        presence(evaluate(rows), whenPresent),
  };
}

export const logicFunctions: Definitions = {
  and: connective(0),
  or: connective(1),
  not: rowWise(fixed(["boolean"], "boolean"), (value: boolean) => !value),
  isnull: nullTest(0),
  isnotnull: nullTest(1),
  typeof: {
    signature: anyTypes(1, 1, "string"),
    nullable: never,
    expand: ([value]) => literal(sqlName(value.type), "string"),
  },
  in: {
    signature: comparing(sameType(1, Infinity, "boolean")),
    nullTolerant: true,
    forRow({ args }) {
      const equals = equalityFor(args[0].type);
      return (value: Value, ...list: Value[]) => {
        if (value === null) return list.length === 0 ? false : null;
        return list.some((item) => equals(item, value)) || (list.includes(null) ? null : false);
      };
    },
  },
};
