// The modules that cells import. A script's `require` cannot wait, so they are loaded before it starts.
import { loadLibrary } from "../worker/libraries.js";

/** A module in the form that TypeScript's CommonJS expects. One with no default export is its own default. */
export async function importInCell(name: string): Promise<object> {
  const library = await loadLibrary(String(name));
  return Object.defineProperties(
    { ...library },
    { __esModule: { value: true }, default: { value: "default" in library ? library.default : library } },
  );
}

/** Loads modules, and gives the `require` that finds them. One that is missing fails at the line that requires it. */
export async function requireOf(names: readonly string[]): Promise<(name: string) => object> {
  const results = await Promise.allSettled(names.map(importInCell));
  return (name) => {
    const result = results[names.indexOf(name)];
    if (!result) throw new Error(`In a browser, require() needs a name in quotes. Use await import() for "${name}".`);
    if (result.status === "rejected") throw new Error(result.reason.message);
    return result.value;
  };
}
