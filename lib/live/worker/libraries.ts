import { packagesForUser } from "../../platform/browser/modules.js";

const OWN_LIBRARIES = new Map<string, () => Promise<object>>([
  ["shufflebook", () => import("../../index.js")],
  ["shufflebook/miniature", () => import("../../miniature/index.js")],
]);

/** The module that a learner's code gets when it imports this name. */
export async function loadLibrary(name: string): Promise<object> {
  const library = OWN_LIBRARIES.get(name)?.() ?? packagesForUser.get(name);
  if (library) return library;
  const names = [...OWN_LIBRARIES.keys(), ...packagesForUser.keys()];
  throw new Error(
    `"${name}" is not available in a browser, which has only ${names.join(", ")}. ` +
      "To use other packages, set up the workbook on your machine.",
  );
}
