import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { freePorts } from "../../../lib/workbook/kernel/connection.js";
import { findRoot, fromRoot } from "../../../lib/workbook/root.js";
import { scratchFolder } from "../../workbook/support/workbook.js";
import { newPage } from "./browser.js";

/** Runs `npm start` for one test, and gives the address that it prints. */
export async function npmStart(root: string, flags: string[] = []) {
  const [port] = await freePorts(1);
  const args = ["start", "--", "--no-browser", "--port", String(port), "--LabApp.expose_app_in_browser=True", ...flags];
  // The tabs and the theme that a test chooses must not come back in the user's own JupyterLab.
  const env = {
    SHUFFLEBOOK_QUICK: "1",
    JUPYTERLAB_WORKSPACES_DIR: scratchFolder().root,
    JUPYTERLAB_SETTINGS_DIR: scratchFolder().root,
  };
  const server = execa("npm", args, { cwd: root, env, all: true, reject: false, detached: true });
  onTestFinished(async () => {
    // As Ctrl-C does, this reaches npm and all that it started.
    if (server.pid && server.exitCode === null) process.kill(-server.pid, "SIGINT");
    await server;
  });

  return new Promise<URL>((resolve, reject) => {
    let output = "";
    server.all.on("data", (chunk) => {
      const address = (output += chunk).match(/http:\/\/127\.0\.0\.1:\S+token=\w+(?=\s)/);
      if (address) resolve(new URL(address[0]));
    });
    void server.then(() => reject(new Error(`npm start ended before JupyterLab was up:\n${output}`)));
  });
}

/** Opens a copy of a notebook, so that JupyterLab's autosave cannot touch the real one. */
export async function openCopy(address, notebook) {
  const root = findRoot();
  mkdirSync(join(root, "out"), { recursive: true });
  const folder = mkdtempSync(join(root, "out", "browser-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const copy = join(folder, "copy.ipynb");
  writeFileSync(copy, JSON.stringify(notebook));

  const { page, outsideRequests } = await newPage(address.origin);
  await page.goto(address.href.replace(/\/lab\b.*\?/, `/lab/tree/${fromRoot(root, copy)}?`));
  await page.getByText("TypeScript | Idle").waitFor();
  return { page, outsideRequests };
}
