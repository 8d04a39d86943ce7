import { randomInt } from "#platform";
import type { DataType, Value } from "../values/types.js";
import type { ShippedFunction } from "./shipped-function.js";
import type { WindowFrame } from "./window-frame.js";

/** An expression as the user wrote it: names are not yet looked up, and nothing is typed. */
export type Syntax = Form & {
  /** The text that it was read from, if it was given as SQL. */
  readonly sql?: string;
};

type Form =
  | ColumnSyntax
  | { readonly kind: "star"; readonly qualifier?: string; readonly queryId?: number }
  | { readonly kind: "literal"; readonly value: Value; readonly type: DataType }
  /** `more` names the further columns of a generator such as `posexplode`. */
  | { readonly kind: "alias"; readonly child: Syntax; readonly name: string; readonly more?: readonly string[] }
  | ({ readonly kind: "window"; readonly child: Syntax } & WindowSyntax)
  | { readonly kind: "udf"; readonly fn: ShippedFunction; readonly args: readonly Syntax[]; readonly type: DataType }
  /** `form` is how it was written: `CAST(x AS INT)`, `TRY_CAST(x AS INT)` or `int(x)`. */
  | {
      readonly kind: "cast";
      readonly child: Syntax;
      readonly type: DataType;
      readonly form: "cast" | "try" | "function";
    }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Syntax[]; readonly distinct?: boolean }
  | { readonly kind: "order"; readonly child: Syntax; readonly ascending: boolean; readonly nullsFirst: boolean };

export interface WindowSyntax {
  readonly keys: readonly Syntax[];
  readonly orders: readonly Syntax[];
  readonly frame?: WindowFrame;
}

export interface ColumnSyntax {
  readonly kind: "column";
  /** A name, or a DataFrame's alias and a name. */
  readonly parts: readonly string[];
  /** Set by `df.col(name)`: the query whose column is meant. */
  readonly queryId?: number;
}

export const callSyntax = (name: string, ...args: Syntax[]): Syntax => ({ kind: "call", name, args });

/** Drawn once, when the expression is written, so that a DataFrame gives the same rows each time it runs. */
export const newSeed = (): number => randomInt(2 ** 47);
