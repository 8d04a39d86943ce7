import { COMPILER_HELPERS } from "../operators/revive-function.js";
import { IMPORT_HELPER, type ShippedFunction } from "../plan/shipped-function.js";
import { SparkError } from "../values/errors.js";
import { shown } from "./arguments.js";
import { serialized, SharedVariable } from "./shared-variables.js";
import { modules } from "#platform";

// A function travels to an executor as its source text, so nothing from the scope around it comes along.

/** Node's own globals. Not read from `globalThis`, where a notebook or a test runner may have put more. */
function isGlobal(name: string): boolean {
  const { nodeBuiltin, builtin } = modules.requireOwn("globals") as typeof import("globals");
  return Object.hasOwn(builtin, name) || Object.hasOwn(nodeBuiltin, name) || Object.hasOwn(COMPILER_HELPERS, name);
}

function refuse(problem: string): never {
  throw new SparkError("TASK_NOT_SERIALIZABLE", `Task not serializable: ${problem}`);
}

function outerNames(source: string): string[] {
  const { parse } = modules.requireOwn("acorn") as typeof import("acorn");
  const { analyze } = modules.requireOwn("eslint-scope") as typeof import("eslint-scope");
  const text = `(${source}\n)`;
  let tree;
  try {
    tree = parse(text, { ecmaVersion: "latest", ranges: true });
  } catch {
    return refuse(
      "a method, a bound function or a built-in has no source that can be sent. Wrap the work in an arrow function.",
    );
  }
  const outer = analyze(tree as never, { ecmaVersion: 2022 }).globalScope?.through ?? [];
  return outer
    .map(({ identifier }) => identifier)
    .filter(({ name }) => !isGlobal(name))
    .map(({ name, range }) => {
      // Compilers turn an import, or a variable of an earlier cell, into a property of an object of their own.
      const isCompilers = /^(exports|__vite_ssr_import_\d+__|__vi_import_\d+__|\w+_\d+)$/.test(name);
      return (isCompilers && /^\.([\w$]+)/.exec(text.slice(range?.[1]))?.[1]) || name;
    });
}

/** In an executor, `import()` would look for packages from inside the engine. */
function withImportsRenamed(source: string): string {
  if (!source.includes("import")) return source;
  const { tokenizer, tokTypes } = modules.requireOwn("acorn") as typeof import("acorn");
  const tokens = [...tokenizer(source, { ecmaVersion: "latest" })];
  const calls = tokens.filter(
    ({ type }, at) =>
      type === tokTypes._import &&
      tokens[at + 1]?.type === tokTypes.parenL &&
      ![tokTypes.dot, tokTypes.questionDot].includes(tokens[at - 1]?.type),
  );
  return calls.reduceRight((text, { start, end }) => text.slice(0, start) + IMPORT_HELPER + text.slice(end), source);
}

function serializedValues(entries: readonly [string, unknown][]): Uint8Array {
  try {
    return serialized(Object.fromEntries(entries), "a value");
  } catch (error) {
    for (const [name, value] of entries) serialized(value, `the value \`${name}\``);
    throw error;
  }
}

let shippedCount = 0;

export const asAnotherFunction = (fn: ShippedFunction): ShippedFunction => ({ ...fn, id: shippedCount++ });

/** `example` shows how to pass a value of the given name. The `provided` names are passed to it in any case. */
export function shipFunction(
  fn: unknown,
  values: Readonly<Record<string, unknown>>,
  example: (name: string) => string,
  provided: readonly string[] = [],
): ShippedFunction {
  if (typeof fn !== "function") throw new SparkError("NOT_CALLABLE", `Expected a function, not ${shown(fn)}.`);
  const written = Function.prototype.toString.call(fn);
  const [outer] = outerNames(written);
  if (provided.includes(outer)) {
    refuse(
      `the function uses \`${outer}\` from outside itself. Take it from the second argument: (table, { ${outer} }) => ...`,
    );
  }
  if (outer !== undefined) {
    refuse(
      `the function uses \`${outer}\`, which exists only in the driver. Pass it beside the function:\n` +
        `  ${example(outer)}\nA helper function has to be declared inside it, and a package loaded there with await import().`,
    );
  }
  const entries = Object.entries(values);
  const plain = entries.filter(([, value]) => !(value instanceof SharedVariable));
  return {
    id: shippedCount++,
    name: fn.name || "<lambda>",
    source: withImportsRenamed(written),
    values: plain.length > 0 ? serializedValues(plain) : undefined,
    shared: entries.flatMap(([name, value]) =>
      value instanceof SharedVariable ? [[name, value.handle()] as const] : [],
    ),
  };
}
