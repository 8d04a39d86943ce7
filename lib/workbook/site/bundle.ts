// Builds the scripts of the live site: the same build that Node runs, with the browser's side of the platform.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { build, type Plugin } from "esbuild";
import { zipSync } from "fflate";
import { globSync } from "tinyglobby";
import { packagePath } from "../root.js";

const { resolve } = createRequire(import.meta.url);
const shim = (name: string): string => packagePath(`dist/platform/browser/shims/${name}.js`);

/** In the bundle, NAME.browser.js takes the place of a NAME.js beside it that needs Node. */
const browserFiles: Plugin = {
  name: "browser files",
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir, importer }) => {
      const replacement = join(resolveDir, path.replace(/\.js$/, ".browser.js"));
      return existsSync(replacement) && replacement !== importer ? { path: replacement } : undefined;
    });
  },
};

function generatorsDigest(): string {
  const hash = createHash("sha256");
  const paths = globSync(["lib/workbook/data/*.ts", "lib/workbook/defaults.ts"], { cwd: packagePath("") });
  for (const path of paths.sort()) hash.update(readFileSync(packagePath(path)));
  return hash.digest("hex");
}

/** Each file of lib/live/entries/ becomes a script of that name. What they share goes into chunks beside them. */
export async function writeBundle(folder: string): Promise<void> {
  const entries = globSync("*.ts", { cwd: packagePath("lib/live/entries") });
  await build({
    entryPoints: entries.map((entry) => packagePath(`dist/live/entries/${basename(entry, ".ts")}.js`)),
    absWorkingDir: packagePath(""),
    outdir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "browser",
    target: "es2022",
    // Names are kept, since errors and printed values show them.
    minifyWhitespace: true,
    minifySyntax: true,
    inject: [shim("buffer")],
    alias: {
      util: shim("util"),
      // These builds leave out Node's streams.
      avsc: resolve("avsc/etc/browser/avsc-types.js"),
      "unbzip2-stream": resolve("unbzip2-stream/dist/unbzip2-stream.min.js"),
    },
    define: {
      KERNELS_IN_BASE_64: JSON.stringify(readFileSync(resolve("#kernels"), "base64")),
      GENERATORS_DIGEST: JSON.stringify(generatorsDigest()),
    },
    plugins: [browserFiles],
    logLevel: "error",
  });
}

/** Packs the data that is not generated, for lib/live/worker/data.ts. */
export async function writeCourseData(root: string, folder: string): Promise<void> {
  const paths = globSync(["data/plate_types.csv", "data/event-logs/*"], { cwd: root });
  const files = paths.map((path) => [path, readFileSync(join(root, path))]);
  await writeFile(join(folder, "data.zip"), zipSync(Object.fromEntries(files)));
}
