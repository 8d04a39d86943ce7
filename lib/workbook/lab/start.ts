import { dirname, join } from "node:path";
import { execa } from "execa";
import { ensureData } from "../data/workbook-data.js";
import { runInForeground } from "../foreground.js";
import { findLessons } from "../notebooks/lessons.js";
import { progress } from "../progress.js";
import { configureJupyter } from "./configure.js";
import { provideJupyterLab } from "./provide.js";

/** Gets everything ready, then runs JupyterLab until it is stopped. Gives its exit code. */
export async function startLab(root: string, flags: string[]): Promise<number> {
  await ensureData(root);
  const lab = await provideJupyterLab(root);
  const lessons = findLessons(root);
  const options = { cwd: root, env: { ...(await configureJupyter(root, lessons[0])), PATH: lab.path } };

  // Jupyter strips the scripts and some styles from outputs that it did not run itself. The lessons come from the same
  // place as this code, so they are trusted; other notebooks are not. If trusting fails, they still open and run.
  if (lessons.length > 0) {
    const trust = join(dirname(lab.executable), "jupyter-trust");
    await execa(trust, lessons, { ...options, stdin: "ignore", reject: false });
  }

  progress("Starting JupyterLab. Press Ctrl-C to stop it.");
  return runInForeground(lab.executable, flags, options);
}
