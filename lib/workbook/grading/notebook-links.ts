import { join } from "node:path";
import { notebookFolder } from "../../sources/notebook-folder.js";
import { fromRoot } from "../root.js";
import type { LinkTo } from "./card.js";

/** The links to a workbook's files. JupyterLab follows an output's links from the folder of its notebook. */
export function notebookLinks(root: string): LinkTo {
  return (file) => {
    const route = fromRoot(notebookFolder(root), join(root, file));
    return route.split("/").map(encodeURIComponent).join("/");
  };
}
