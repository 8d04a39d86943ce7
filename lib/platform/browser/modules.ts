import * as acorn from "acorn";
import * as arquero from "arquero";
import * as eslintScope from "eslint-scope";
import globals from "globals";
import type { Modules } from "../contract.js";

/** The bundle writes the kernels here, in base 64, since a module that is loading cannot wait for a download. */
declare const KERNELS_IN_BASE_64: string;

const OWN_PACKAGES: Readonly<Record<string, unknown>> = { acorn, "eslint-scope": eslintScope, globals };

/** The packages that a user's function may load in an executor. */
export const PACKAGES_FOR_USER = new Map<string, () => Promise<object>>([
  ["arquero", async () => arquero],
  ["pg", () => import("pg")],
]);

export const modules: Modules = {
  kernelsBinary: () => Buffer.from(KERNELS_IN_BASE_64, "base64"),
  requireOwn: (name) => OWN_PACKAGES[name],
  // The database client is downloaded on first use, so it can only be imported.
  requireForUser: (name) => (name === "arquero" ? arquero : undefined),
  importForUser: async (name) => PACKAGES_FOR_USER.get(name)?.(),
  loadDanfo() {
    throw new Error("Danfo.js is not available in a browser. Use toArquero(), or set up the workbook on your machine.");
  },
  loadConnectClient() {
    throw new Error("A browser cannot connect to a Spark server. To use one, set up the workbook on your machine.");
  },
};
