import type { DataType, Value } from "../values/types.js";

/** An expression as the user wrote it: names are not yet looked up, and nothing is typed. */
export type Syntax =
  | ColumnSyntax
  | { readonly kind: "star"; readonly qualifier?: string; readonly queryId?: number }
  | { readonly kind: "literal"; readonly value: Value; readonly type: DataType }
  | { readonly kind: "alias"; readonly child: Syntax; readonly name: string }
  /** `form` is how it was written: `CAST(x AS INT)`, `TRY_CAST(x AS INT)` or `int(x)`. */
  | {
      readonly kind: "cast";
      readonly child: Syntax;
      readonly type: DataType;
      readonly form: "cast" | "try" | "function";
    }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Syntax[]; readonly distinct?: boolean }
  | { readonly kind: "order"; readonly child: Syntax; readonly ascending: boolean; readonly nullsFirst: boolean };

export interface ColumnSyntax {
  readonly kind: "column";
  /** A name, or a DataFrame's alias and a name. */
  readonly parts: readonly string[];
  /** Set by `df.col(name)`: the query whose column is meant. */
  readonly queryId?: number;
}

export const callSyntax = (name: string, ...args: Syntax[]): Syntax => ({ kind: "call", name, args });
