import { execa } from "execa";

/** Builds site/ once, for all the files that test it. `KEEP_SITE=1` tests the site as it is. */
export async function setup() {
  if (!process.env.KEEP_SITE) await execa("npm", ["run", "site"]);
}
