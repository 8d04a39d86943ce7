import { join } from "node:path";
import { CONDA_TOOLS, condaCreate } from "../install.js";

/** One way to install JupyterLab into a folder of the project's. */
export interface Route {
  /** The program that must be on the PATH. */
  tool: string;
  /** The commands to run, given the tool's full path and the folder. */
  steps(tool: string, prefix: string): string[][];
}

// The plotly package is wanted only for the JupyterLab renderer that it brings.
const PACKAGES = ["jupyterlab>=4.2,<5", "plotly>=6"];
const WINDOWS = process.platform === "win32";

export function scriptsFolder(prefix: string): string {
  return join(prefix, WINDOWS ? "Scripts" : "bin");
}

/** What activating the environment would put on the PATH. Only conda on Windows needs more than the scripts. */
export function pathEntries(prefix: string): string[] {
  return [scriptsFolder(prefix), ...(WINDOWS ? [prefix, join(prefix, "Library", "bin")] : [])];
}

const pythonIn = (prefix: string): string => join(scriptsFolder(prefix), "python");

const conda: Route["steps"] = (tool, prefix) => [condaCreate(tool, prefix, PACKAGES)];

const uv: Route["steps"] = (tool, prefix) => [
  [tool, "venv", prefix],
  [tool, "pip", "install", "--python", prefix, ...PACKAGES],
];

const venv: Route["steps"] = (tool, prefix) => [
  [tool, "-m", "venv", prefix],
  [pythonIn(prefix), "-m", "pip", "install", "--disable-pip-version-check", ...PACKAGES],
];

/** The routes, in the order in which they are tried. */
export const ROUTES: Route[] = [
  ...CONDA_TOOLS.map((tool) => ({ tool, steps: conda })),
  { tool: "uv", steps: uv },
  { tool: "python3", steps: venv },
  { tool: "python", steps: venv },
  { tool: "py", steps: venv },
];
