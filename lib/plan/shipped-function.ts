/** A user's function as it travels to an executor: its source, and the values passed beside it. */
export interface ShippedFunction {
  /** Two functions count as the same only if they were shipped by the same call. */
  readonly id: number;
  readonly name: string;
  readonly source: string;
  readonly values: Readonly<Record<string, unknown>>;
}
