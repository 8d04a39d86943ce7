import { packagePath } from "../root.js";

/** How a notebook names its kernel. The name is tslab's own, so a lesson also opens with a stock install. */
export const KERNEL = { name: "tslab", display_name: "TypeScript", language: "typescript" };

/**
 * A cell that holds only this text makes the kernel forget the variables and imports of all earlier cells, as in
 * IPython.
 */
export const RESET_COMMAND = "%reset";

export type InterruptMode = "signal" | "message";

/**
 * How the stop button reaches the kernel. A signal can end more kinds of code. On Windows, Jupyter would set an event
 * object in its place, which Node cannot wait for.
 */
export function interruptModeOn(platform: NodeJS.Platform): InterruptMode {
  return platform === "win32" ? "message" : "signal";
}

export function kernelCommand(root: string, connectionFile: string): string[] {
  return [process.execPath, packagePath("dist/workbook/kernel/launcher.js"), root, connectionFile];
}
