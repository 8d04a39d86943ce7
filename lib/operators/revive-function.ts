/** Names that compilers slip into a function's source, and stand-ins that do as well in an executor. */
export const COMPILER_HELPERS: Readonly<Record<string, unknown>> = { __name: (fn: unknown): unknown => fn };

/** Makes a user's function again from its source. */
export function reviveFunction(source: string): (...args: unknown[]) => unknown {
  const create = new Function(...Object.keys(COMPILER_HELPERS), `"use strict"; return (${source}\n);`);
  return create(...Object.values(COMPILER_HELPERS)) as (...args: unknown[]) => unknown;
}
