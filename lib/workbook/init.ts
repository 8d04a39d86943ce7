import { existsSync } from "node:fs";
import { mkdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { plural } from "../insight/units.js";
import { WorkbookError } from "./errors.js";
import { readIfPresent, writeAtomically } from "./files.js";
import { progress, withProgress } from "./progress.js";
import { packagePath } from "./root.js";

const COURSE = ["notebooks/*.ipynb", "{exercises,starters,solutions}/*/*.{ts,md}", "docs/*", "data/plate_types.csv"];
const COMMANDS = ["start", "grade", "data", "lessons", "site", "spark"];
const IGNORED = "node_modules/ site/ out/ .shufflebook/ data/parking/ .ipynb_checkpoints/ spark-warehouse/ *.bak";

type Manifest = Record<string, unknown> &
  Partial<Record<"scripts" | "dependencies" | "devDependencies" | "overrides", object>>;

async function contentOf(path: string): Promise<string | Uint8Array> {
  // In a clone, the file that a learner edits may have been edited.
  const starter = packagePath(path.replace(/^exercises\//, "starters/"));
  const bytes = await readFile(existsSync(starter) ? starter : packagePath(path));
  if (!/\.(md|ipynb)$/.test(path)) return bytes;
  return bytes.toString().replace(/\]\(\.\.\/(lib|kernels)\//g, "](../node_modules/shufflebook/$1/");
}

/** Gives how many files it wrote, and how many were there already. */
async function copyCourse(folder: string): Promise<{ added: number; kept: number }> {
  const paths = globSync(COURSE, { cwd: packagePath("") });
  const missing = paths.filter((path) => !existsSync(join(folder, path)));
  for (const path of missing) await writeAtomically({ [join(folder, path)]: await contentOf(path) });
  if (!existsSync(join(folder, ".gitignore")))
    await writeAtomically({ [join(folder, ".gitignore")]: `${IGNORED.replaceAll(" ", "\n")}\n` });
  return { added: missing.length, kept: paths.length - missing.length };
}

async function npm(args: readonly string[], cwd: string): Promise<string> {
  const { failed, stdout, stderr, shortMessage } = await execa("npm", args, { cwd, stdin: "ignore", reject: false });
  if (failed)
    throw new WorkbookError(`npm ${args[0]} failed. Run init again once this is mended:\n${stderr || shortMessage}`);
  return stdout;
}

/** The workbook gets a copy of this very package, so that its lessons and its engine match wherever this one came from. */
async function packInto(folder: string): Promise<string> {
  const vendor = join(folder, "vendor");
  await mkdir(vendor, { recursive: true });
  const printed = await npm(["pack", "--ignore-scripts", "--silent", "--pack-destination", vendor], packagePath(""));
  return `file:vendor/${printed.trim().split("\n").at(-1)}`;
}

async function readManifest(path: string): Promise<Manifest> {
  try {
    return JSON.parse((await readIfPresent(path)) ?? '{ "private": true, "type": "module" }');
  } catch (error) {
    throw error instanceof SyntaxError ? new WorkbookError(`${path} is not valid JSON: ${error.message}`) : error;
  }
}

/** Adds what is missing, and changes nothing that is there. */
async function completed(manifest: Manifest, folder: string): Promise<Manifest> {
  const own = await readManifest(packagePath("package.json"));
  const has = (name: string): boolean => name in { ...manifest.dependencies, ...manifest.devDependencies };
  const needed = {
    ...(own.peerDependencies as object),
    ...(!has("shufflebook") && { shufflebook: await packInto(folder) }),
  };
  return {
    ...manifest,
    scripts: { ...Object.fromEntries(COMMANDS.map((name) => [name, `shufflebook ${name}`])), ...manifest.scripts },
    dependencies: {
      ...Object.fromEntries(Object.entries(needed).filter(([name]) => !has(name))),
      ...manifest.dependencies,
    },
    // Danfo does not install without them, and npm reads only those of the topmost project.
    overrides: { ...own.overrides, ...manifest.overrides },
  };
}

/** Makes a folder a personal workbook, or gives one the files that it lacks. */
export async function initWorkbook(folder: string, { install }: { install: boolean }): Promise<void> {
  const path = join(folder, "package.json");
  const manifest = await readManifest(path);
  if (manifest.name === "shufflebook") throw new WorkbookError(`${folder} is Shufflebook itself. Name another folder.`);
  const { added, kept } = await copyCourse(folder);
  progress(`Added ${plural(added, "file")}${kept > 0 ? `, and left the ${kept} that were there as they are` : ""}.`);
  await writeAtomically({ [path]: `${JSON.stringify(await completed(manifest, folder), null, 2)}\n` });
  if (install) await withProgress("Installing dependencies", () => npm(["install", "--no-audit", "--no-fund"], folder));
  console.log(`Your workbook is in ${folder}. There, type: ${install ? "" : "npm install, and then "}npm start`);
}
