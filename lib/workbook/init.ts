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

const COURSE = [
  "notebooks/*.ipynb",
  "{exercises,starters,solutions}/*/*.{ts,md}",
  "docs/*",
  "data/plate_types.csv",
  "data/event-logs/*.zstd",
];
const COMMANDS = ["start", "grade", "data", "lessons", "site", "spark"];
const IGNORED =
  "node_modules/ site/ out/ .shufflebook/ data/parking/ data/star/ data/events/ .ipynb_checkpoints/ spark-warehouse/ *.bak";

type Manifest = Record<string, unknown> &
  Partial<Record<"scripts" | "dependencies" | "devDependencies" | "overrides", object>>;

/** A file of the course as a personal workbook gets it. Links into the source lead to the installed package. */
async function contentOf(path: string): Promise<string | Uint8Array> {
  // An exercise is copied from its starter, since in a clone the file in exercises/ may hold someone's answer.
  const starter = packagePath(path.replace(/^exercises\//, "starters/"));
  const bytes = await readFile(existsSync(starter) ? starter : packagePath(path));
  if (!/\.(md|ipynb)$/.test(path)) return bytes;
  return bytes.toString().replace(/\]\(\.\.\/(lib|kernels)\//g, "](../node_modules/shufflebook/$1/");
}

/** Copies the files that the folder lacks, and counts those and the ones that were there already. */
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

/** Packs this very package into the workbook, so that its engine matches its lessons. Gives the dependency's spec. */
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

/** The package.json with the scripts, dependencies and overrides that it lacks. What it has stays as it is. */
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
    // Danfo does not install without our overrides, and npm reads only the topmost project's.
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
