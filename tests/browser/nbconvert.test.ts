// Jupyter's own runner, with the kernel that npm start sets up. NBCONVERT=all runs every lesson, which takes minutes.
import { delimiter } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { scriptsFolder } from "../../lib/workbook/lab/routes.js";
import { findLessons } from "../../lib/workbook/notebooks/lessons.js";
import { findRoot, statePath } from "../../lib/workbook/root.js";
import { npmStart } from "./support/lab.js";

const root = findRoot();

test("jupyter nbconvert --execute runs the lessons", { timeout: 1_800_000 }, async () => {
  await npmStart(root);
  const env = {
    PATH: [process.env.PATH, scriptsFolder(statePath(root, "jupyterlab"))].join(delimiter),
    JUPYTER_PATH: statePath(root, "jupyter", "data"),
    SHUFFLEBOOK_QUICK: "1",
  };
  for (const path of findLessons(root, process.env.NBCONVERT === "all" ? [] : ["16"])) {
    const { stdout } = await execa("jupyter-nbconvert", ["--execute", "--to", "notebook", "--stdout", path], {
      cwd: root,
      env,
    });
    const cells = JSON.parse(stdout).cells.filter(({ cell_type }) => cell_type === "code");
    expect(
      cells.map((cell) => cell.execution_count),
      path,
    ).toEqual(cells.map((_, index) => index + 1));
    const errors = cells
      .flatMap(({ outputs }) => outputs)
      .filter(({ name, text }) => name === "stderr" && !/WARN/.test(text));
    expect(errors, path).toEqual([]);
  }
});
