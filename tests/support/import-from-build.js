import { dirname, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCE_FOLDER = fileURLToPath(new URL("../../lib", import.meta.url)) + sep;
const BUILD_FOLDER = fileURLToPath(new URL("../../dist", import.meta.url)) + sep;

/**
 * Gives a test the built file in place of the one in lib/ that it names. Every test file loads the library anew, and Node loads
 * the build faster than vitest loads the source.
 */
export const importFromBuild = {
  name: "import-from-build",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".")) return undefined;
    const path = resolve(dirname(importer), specifier);
    if (!path.startsWith(SOURCE_FOLDER)) return undefined;
    return this.resolve(BUILD_FOLDER + path.slice(SOURCE_FOLDER.length), importer);
  },
};
