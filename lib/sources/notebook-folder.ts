import { dirname, host, isAbsolute, join } from "#platform";

/** Jupyter tells a kernel the path of the notebook that it serves. */
const notebookPath = (): string => host.variable("JPY_SESSION_NAME") ?? "";

export const isInNotebook = (): boolean => isAbsolute(notebookPath());

export const lessonsFolder = (root: string): string => join(root, "notebooks");

/** The running notebook's folder, or else the lessons'. The kernel's own working directory is the workbook's `root`. */
export function notebookFolder(root: string): string {
  return isInNotebook() ? dirname(notebookPath()) : lessonsFolder(root);
}
