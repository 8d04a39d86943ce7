import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { beforeAll, onTestFinished } from "vitest";
import { freePorts } from "../../../lib/workbook/kernel/connection.js";
import { findRoot, fromRoot } from "../../../lib/workbook/root.js";
import { newPage } from "./browser.js";

/** Runs `npm start`, and gives the address that it prints and the way to stop it. */
async function startServer(root: string, flags: string[]) {
  const [port] = await freePorts(1);
  const args = ["start", "--", "--no-browser", "--port", String(port), "--LabApp.expose_app_in_browser=True", ...flags];
  // The tabs and the theme that a test chooses must not come back in the user's own JupyterLab.
  const state = mkdtempSync(join(tmpdir(), "shufflebook-lab-"));
  const env = {
    SHUFFLEBOOK_QUICK: "1",
    JUPYTERLAB_WORKSPACES_DIR: join(state, "workspaces"),
    JUPYTERLAB_SETTINGS_DIR: join(state, "settings"),
  };
  const server = execa("npm", args, { cwd: root, env, all: true, reject: false, detached: true });
  const ended = server.then(() => rmSync(state, { recursive: true }));
  async function stop() {
    // As Ctrl-C does, this reaches npm and all that it started.
    if (server.pid && server.exitCode === null) process.kill(-server.pid, "SIGINT");
    await ended;
  }

  const address = await new Promise<URL>((resolve, reject) => {
    let output = "";
    server.all.on("data", (chunk) => {
      output += chunk;
      const printed = output.match(/http:\/\/127\.0\.0\.1:\S+token=\w+(?=\s)/);
      if (printed) resolve(new URL(printed[0]));
    });
    void server.then(() => reject(new Error(`npm start ended before JupyterLab was up:\n${output}`)));
  });
  return { address, stop };
}

/** Runs `npm start` for one test, and gives the address that it prints. */
export async function npmStart(root: string, flags: string[] = []) {
  const { address, stop } = await startServer(root, flags);
  onTestFinished(stop);
  return address;
}

/** Runs `npm start` once for the tests of a file or of a `describe`. The function that it gives has the address. */
export function sharedLab(root: string, flags: string[] = []): () => URL {
  let address: URL;
  beforeAll(async () => {
    const server = await startServer(root, flags);
    address = server.address;
    return server.stop;
  });
  return () => address;
}

/** Opens a copy of a notebook, so that JupyterLab's autosave cannot touch the real one. `files` go beside it. */
export async function openCopy(address, notebook, files: Record<string, string> = {}) {
  const root = findRoot();
  mkdirSync(join(root, "out"), { recursive: true });
  const folder = mkdtempSync(join(root, "out", "browser-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const copy = join(folder, "copy.ipynb");
  writeFileSync(copy, JSON.stringify(notebook));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  const { page, outsideRequests } = await newPage(address.origin);
  // The flag reset leaves out the tabs of an earlier test on the same server.
  await page.goto(address.href.replace(/\/lab\b.*\?/, `/lab/tree/${fromRoot(root, copy)}?reset&`));
  await page.getByText("TypeScript | Idle").waitFor();
  return { page, outsideRequests, folder };
}
