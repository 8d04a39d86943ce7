import { cp, readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import ts from "typescript";
import { packagePath } from "../root.js";

const { resolve } = createRequire(import.meta.url);

/** Turns an ES module, which a page opened from a file may not load, into a script whose exports are globals. */
function asClassicScript(module: string): string {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2020 };
  return `((exports) => {\n${ts.transpile(module, compilerOptions)}})(window);\n`;
}

/** Copies the site's style sheets and scripts, and the libraries that they use. */
export async function writeAssets(folder: string): Promise<void> {
  await cp(packagePath("lib/workbook/site/assets"), folder, { recursive: true });
  await cp(resolve("plotly.js-dist"), join(folder, "plotly.js"));
  await cp(resolve("plotly.js-basic-dist-min"), join(folder, "plotly-basic.js"));
  // The package does not export its build for browsers.
  await cp(join(resolve("minisearch"), "../../umd/index.js"), join(folder, "minisearch.js"));
  await writeFile(join(folder, "stemmer.js"), asClassicScript(await readFile(resolve("stemmer"), "utf8")));
}
