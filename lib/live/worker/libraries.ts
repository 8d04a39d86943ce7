import { PACKAGES_FOR_USER } from "../../platform/browser/modules.js";

const LIBRARIES = new Map<string, () => Promise<object>>([
  ["shufflebook", () => import("../../index.js")],
  ["shufflebook/miniature", () => import("../../miniature/index.js")],
  ...PACKAGES_FOR_USER,
]);

/** The module that a learner's code gets when it imports this name. */
export async function loadLibrary(name: string): Promise<object> {
  const library = LIBRARIES.get(name)?.();
  if (library) return library;
  const names = [...LIBRARIES.keys()];
  throw new Error(
    `"${name}" is not available in a browser, which has only ${names.join(", ")}. ` +
      "To use other packages, set up the workbook on your machine.",
  );
}
