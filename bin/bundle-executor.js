// Joins the built modules of an executor into a few files in dist/executor/, which is where "#executor" leads.
// Every executor is a new thread that loads the engine for itself, and Node takes far longer to find and link hundreds of
// small modules than to read one large one. What the engine imports only when it is needed stays in files of its own.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const dist = fileURLToPath(new URL("../dist", import.meta.url));
const outdir = join(dist, "executor");

// The names of the shared files hold a hash of their text, so those of an earlier build would pile up.
rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: [join(dist, "cluster", "executor-thread.js")],
  absWorkingDir: dist,
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  // A user's function must get the same Arquero as the engine does.
  packages: "external",
  // The platform finds files from its own place in dist/.
  external: ["#platform"],
  logLevel: "warning",
});
