import { packagePath } from "../root.js";

/** How a notebook names its kernel. The name is tslab's own, so a lesson also opens with a stock install. */
export const KERNEL = { name: "tslab", display_name: "TypeScript", language: "typescript" };

export function kernelCommand(root: string, connectionFile: string): string[] {
  return [process.execPath, packagePath("dist/workbook/kernel/launcher.js"), root, connectionFile];
}
