import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { findRoot } from "../../../lib/workbook/root.js";
import { serveFolder } from "./static-server.js";

/**
 * Builds and serves site/ once, for all the files that test it. `KEEP_SITE=1` tests the site as it is. The live tests
 * share one address and one browser profile, so the tickets are generated once and the scripts stay in the cache.
 */
export async function setup({ provide }) {
  if (!process.env.KEEP_SITE) await execa("npm", ["run", "site"]);
  const server = await serveFolder(join(findRoot(), "site"));
  const profile = mkdtempSync(join(tmpdir(), "shufflebook-profile-"));
  provide("liveSite", { home: server.home, profile });
  return () => {
    server.close();
    rmSync(profile, { recursive: true, force: true });
  };
}
