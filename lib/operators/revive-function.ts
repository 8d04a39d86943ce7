// A user's function travels to an executor as its source text. This file compiles it again there, and finds the modules
// it loads.

import { host, modules } from "#platform";
import { IMPORT_HELPER } from "../plan/shipped-function.js";
import { SparkError } from "../values/errors.js";

function notFound(name: string): never {
  throw new SparkError(
    "PACKAGE_NOT_INSTALLED",
    `An executor cannot find "${name}", looking from ${host.workingFolder()}.`,
  );
}

const requireModule = (name: string): unknown => modules.requireForUser(name) ?? notFound(name);

/** Gives a CommonJS package's exports both by name and as the default, whichever way it was loaded. */
function asNamespace(loaded: { default?: object }): object {
  return { default: loaded, ...loaded.default, ...loaded };
}

/** What `import(name)` gives, looking from the working directory. */
export async function importModule(name: string): Promise<object> {
  const loaded = await modules.importForUser(name);
  return asNamespace(loaded ?? notFound(name));
}

/** Vite has already turned the name into an address of its own, which counts from the project's root. */
const importForVite = (address: string): Promise<object> =>
  importModule(address.replace(/^\/(@fs|@id\/)?/, (_, prefix) => (prefix ? "" : "./")));

/** Names that compilers slip into a function's source, and stand-ins that do as well in an executor. */
export const COMPILER_HELPERS: Readonly<Record<string, unknown>> = {
  __name: (fn: unknown): unknown => fn,
  __importStar: asNamespace,
  __vite_ssr_dynamic_import__: importForVite,
  [IMPORT_HELPER]: importModule,
  require: requireModule,
};

/** Makes a user's function again from its source. */
export function reviveFunction(source: string): (...args: unknown[]) => unknown {
  const create = new Function(...Object.keys(COMPILER_HELPERS), `"use strict"; return (${source}\n);`);
  return create(...Object.values(COMPILER_HELPERS)) as (...args: unknown[]) => unknown;
}
