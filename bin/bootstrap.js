// Makes a fresh clone ready, then runs the shufflebook command. It runs before any install, so it uses only Node.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

function fail(message) {
  console.error(message);
  process.exit(1);
}

function checkNode() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  // Notebook cells require() ES modules, which these versions allow without a flag.
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return;
  fail(`Shufflebook needs Node 20.19, 22.12 or later, and this is ${process.version}. Get one at https://nodejs.org.`);
}

function fingerprint(paths) {
  const hash = createHash("sha256").update(`${process.platform} ${process.arch}`);
  for (const path of paths) {
    const file = join(root, path);
    if (existsSync(file) && statSync(file).isFile()) hash.update(path).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Runs a command unless it has already succeeded on these inputs. An interrupted run leaves no stamp. */
function refresh({ title, stamp, inputs, command: [file, ...args], advice }) {
  const stampPath = join(root, stamp);
  const current = fingerprint(inputs);
  if (existsSync(stampPath) && readFileSync(stampPath, "utf8") === current) return;

  console.error(`› ${title}`);
  rmSync(stampPath, { force: true });
  // The command's output goes to stderr, which leaves stdout to results such as JSON. On Windows, npm is a batch file.
  const shell = file === "npm" && process.platform === "win32";
  const { status, error } = spawnSync(file, args, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (status !== 0) fail(`${title} failed${error ? `: ${error.message}` : ""}. ${advice}`);
  writeFileSync(stampPath, current);
}

checkNode();
// An installed copy has no lockfile, and comes built.
if (!existsSync(join(root, "package-lock.json"))) process.exit();

const npm = process.env.npm_execpath?.endsWith("npm-cli.js") ? [process.execPath, process.env.npm_execpath] : ["npm"];
// npm runs this as "prepare" at the end of its own install, which must not start another.
const isInstalling =
  process.env.npm_lifecycle_event === "prepare" && existsSync(join(root, "node_modules", "typescript"));
if (!isInstalling)
  refresh({
    title: "Installing dependencies",
    stamp: "node_modules/.shufflebook-installed",
    inputs: ["package-lock.json"],
    // Unlike "npm ci", this leaves node_modules in place under a running notebook.
    command: [...npm, "install", "--no-save", "--include=dev", "--no-audit", "--no-fund", "--loglevel=error"],
    advice: "Check your connection and npm's message above, then run the command again.",
  });

const filesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .map((path) => join(folder, path))
    .sort();
const libraryInputs = ["package-lock.json", "tsconfig.json", ...filesIn("lib")];
const FIX_ERRORS = "Fix the errors above, then run the command again.";
refresh({
  title: "Building",
  stamp: "dist/.built",
  inputs: libraryInputs,
  // The tsc on the path may be tslab's older one.
  command: [process.execPath, join(root, "node_modules", "typescript", "bin", "tsc")],
  advice: FIX_ERRORS,
});
refresh({
  title: "Bundling the executor",
  stamp: "dist/.executor-bundled",
  inputs: [...libraryInputs, "bin/bundle-executor.js"],
  command: [process.execPath, "bin/bundle-executor.js"],
  advice: FIX_ERRORS,
});
refresh({
  title: "Building the kernels",
  stamp: "dist/.kernels-built",
  inputs: ["package-lock.json", ...filesIn("kernels")],
  command: [
    process.execPath,
    "node_modules/assemblyscript/bin/asc.js",
    "--config",
    "kernels/asconfig.json",
    "--transform",
    "./kernels/inline.js",
  ],
  advice: FIX_ERRORS,
});

if (process.argv.length > 2) await import("./shufflebook.js");
