// Builds the scripts of the live site: the same build that Node runs, with the browser's side of the platform.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { cp, writeFile } from "node:fs/promises";
import { createRequire, isBuiltin } from "node:module";
import { basename, join, relative } from "node:path";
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
      // The source decides, since dist/ keeps what was built from a file that is now gone.
      const source = join(packagePath("lib"), relative(packagePath("dist"), replacement)).replace(/\.js$/, ".ts");
      return existsSync(source) && replacement !== importer ? { path: replacement } : undefined;
    });
  },
};

/** What the bundle takes in place of a module that needs Node. */
const STAND_INS = new Map([
  ["util", shim("util")],
  ["util/types", shim("util")],
  ["net", shim("net")],
  ["pg", shim("pg")],
  // These builds leave out Node's streams.
  ["avsc", resolve("avsc/etc/browser/avsc-types.js")],
  ["unbzip2-stream", resolve("unbzip2-stream/dist/unbzip2-stream.min.js")],
]);

/** The database client loads these for encryption, passwords and other hosts, which the embedded database has none of. */
const UNUSED_BY_CLIENT = /^(crypto|dns|fs|tls|pgpass|pg-cloudflare|pg-native)$/;
const IN_CLIENT = /node_modules[\\/]pg[\\/-]/;
/** These libraries use Node's modules only once they have found that they run under Node. */
const TESTS_FOR_NODE = /node_modules[\\/](typescript|@electric-sql[\\/]pglite)[\\/]/;

const standIns: Plugin = {
  name: "stand-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z]/ }, ({ path, importer }) => {
      if (IN_CLIENT.test(importer) && UNUSED_BY_CLIENT.test(path)) return { path, namespace: "empty" };
      if (TESTS_FOR_NODE.test(importer)) return isBuiltin(path) ? { path, namespace: "empty" } : undefined;
      const standIn = STAND_INS.get(path);
      return standIn && standIn !== importer ? { path: standIn } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};

/** The embedded database fetches these from beside its script. */
const DATABASE_FILES = ["pglite.wasm", "pglite.data", "initdb.wasm"];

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
    // By default a chunk can get a name that starts with a dot, which some hosts do not serve.
    chunkNames: "part-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "browser",
    target: "es2022",
    // Names are kept, since errors and printed values show them.
    minifyWhitespace: true,
    minifySyntax: true,
    inject: [shim("buffer")],
    define: {
      KERNELS_IN_BASE_64: JSON.stringify(readFileSync(resolve("#kernels"), "base64")),
      GENERATORS_DIGEST: JSON.stringify(generatorsDigest()),
    },
    plugins: [standIns, browserFiles],
    logLevel: "error",
  });
  for (const name of DATABASE_FILES) await cp(join(resolve("@electric-sql/pglite"), "..", name), join(folder, name));
  // A name that ends in .tgz would make some hosts unpack the file on its way.
  const { emptyDatabase } = await import("../database/server.js");
  const database = await emptyDatabase();
  await writeFile(join(folder, "empty-database.data"), new Uint8Array(await database.arrayBuffer()));
}

/** Packs the data that is not generated, for lib/live/worker/data.ts. */
export async function writeCourseData(root: string, folder: string): Promise<void> {
  const paths = globSync(["data/plate_types.csv", "data/event-logs/*"], { cwd: root });
  const files = paths.map((path) => [path, readFileSync(join(root, path))]);
  await writeFile(join(folder, "data.zip"), zipSync(Object.fromEntries(files)));
}
