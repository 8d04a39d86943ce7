import { mkdir, rm, writeFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { execa } from "execa";
import which from "which";
import { WorkbookError } from "../errors.js";
import { readIfPresent } from "../files.js";
import { install } from "../install.js";
import { progress, withProgress } from "../progress.js";
import { fromRoot, statePath } from "../root.js";
import { pathEntries, ROUTES, scriptsFolder } from "./routes.js";

export interface JupyterLab {
  executable: string;
  /** The PATH to run it with. */
  path: string;
}

const OLDEST_MAJOR_VERSION = 4;
const PROBE_TIMEOUT_MS = 60_000;

const WHAT_TO_INSTALL = `Install one of these, then run "npm start" again:
  - micromamba, which needs no Python: https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html
  - uv, which needs no Python: https://docs.astral.sh/uv/getting-started/installation/
  - Python 3.9 or later with its venv module (on Debian or Ubuntu: sudo apt install python3-venv)
  - JupyterLab ${OLDEST_MAJOR_VERSION} itself, with jupyter-lab on your PATH
Without JupyterLab you can still read the lessons ("npm run site") and do the exercises ("npm run grade").`;

/** Finds a JupyterLab, or installs one inside the project by the first route that works. */
export async function provideJupyterLab(root: string): Promise<JupyterLab> {
  const path = process.env.PATH ?? "";
  const executable = await which("jupyter-lab", { nothrow: true });
  if (executable) {
    if (await works({ executable, path })) return { executable, path };
    progress(`Passing over ${executable}: it does not run, or is older than JupyterLab ${OLDEST_MAJOR_VERSION}`);
  }

  const prefix = statePath(root, "jupyterlab");
  const local = {
    executable: join(scriptsFolder(prefix), "jupyter-lab"),
    path: [...pathEntries(prefix), path].join(delimiter),
  };
  // The stamp is written last, so an interrupted install has none. It holds the prefix, because an environment stops
  // working when its folder is moved.
  const stamp = join(prefix, ".installed");
  if ((await readIfPresent(stamp)) === prefix && (await works(local))) return local;

  const log = statePath(root, "jupyterlab-install.log");
  await mkdir(statePath(root), { recursive: true });
  await writeFile(log, "");
  const failed: string[] = [];
  for (const route of ROUTES) {
    const tool = await which(route.tool, { nothrow: true });
    if (!tool) continue;
    await rm(prefix, { recursive: true, force: true });
    const title = `Installing JupyterLab in ${fromRoot(root, prefix)} with ${route.tool} (once; about a minute)`;
    const problem = await withProgress(title, () => install(route.steps(tool, prefix), log));
    if (!problem && (await works(local))) {
      // JupyterLab runs CommonJS scripts of its own, which crash under the workbook's "type": "module".
      await writeFile(join(prefix, "package.json"), '{ "type": "commonjs" }\n');
      await writeFile(stamp, prefix);
      return local;
    }
    progress(`${route.tool} failed: ${problem ?? "the JupyterLab that it installed does not run"}`);
    failed.push(route.tool);
  }

  await rm(prefix, { recursive: true, force: true });
  const cause = failed.length
    ? `Installing JupyterLab failed with ${failed.join(", ")}. Check your connection, and ${fromRoot(root, log)}.`
    : "JupyterLab was not found, nor any program that can install it.";
  throw new WorkbookError(`${cause}\n${WHAT_TO_INSTALL}`);
}

async function works({ executable, path }: JupyterLab): Promise<boolean> {
  const options = { env: { PATH: path }, stdin: "ignore", reject: false, timeout: PROBE_TIMEOUT_MS } as const;
  const { failed, stdout } = await execa(executable, ["--version"], options);
  return !failed && Number.parseInt(stdout) >= OLDEST_MAJOR_VERSION;
}
