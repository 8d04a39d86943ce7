import { formatBytes } from "../values/format.js";
import { html, PALETTE, type Html, type Output } from "./display/index.js";
import { largest, spreadOf } from "./statistics.js";
import { tableHtml, tableText } from "./table.js";
import { formatCount, plural } from "./units.js";
import { sumOf } from "../values/sum.js";

/** A data file of a folder that was written. */
export interface WrittenFile {
  /** Its path from the folder that was drawn. */
  readonly path: string;
  /** Its size on disk. */
  readonly bytes: number;
}

/** How many entries of a folder are listed, at each depth of the tree. The last stands for all the rest. */
const MOST_ENTRIES = [8, 4, 2];
const MOST_FILES_NAMED = 8;
const MOST_FILES_DRAWN = 70;
const TALLEST = 28;
/** All but the first four digits of the UUID in a file's name. */
const WRITE_ID = /(?<=-[0-9a-f]{4})[0-9a-f]{4}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/;

const totalOf = (files: readonly WrittenFile[]): number => sumOf(files, ({ bytes }) => bytes);

/** A bar for each file, as tall as the file is large. */
function sizeBars(files: readonly WrittenFile[], tallest: number): Html {
  const width = files.length > 24 ? 3 : 12;
  const bars = files.slice(0, MOST_FILES_DRAWN).map(({ bytes }) => {
    const height = Math.max(2, Math.round((TALLEST * bytes) / tallest));
    return html`<span style="display:inline-block;margin-right:1px;width:${width}px;height:${height}px;background-color:${PALETTE[0]}"></span>`;
  });
  const more = files.length > MOST_FILES_DRAWN ? ` and ${formatCount(files.length - MOST_FILES_DRAWN)} more` : "";
  return html`<span style="white-space:nowrap">${bars}${more}</span>`;
}

interface Entry {
  /** The entry's name, after the branches that lead to it. */
  readonly label: string;
  readonly files: readonly WrittenFile[];
  readonly isLeaf: boolean;
}

/**
 * The folder that holds a file at this depth of the tree. Below the last folder it is the file itself, if files are
 * named.
 */
function entryName({ path }: WrittenFile, depth: number, namesFiles: boolean): string | undefined {
  const parts = path.split(/[/\\]/);
  if (depth < parts.length - 1) return `${parts[depth]}/`;
  return namesFiles ? parts[depth]?.replace(WRITE_ID, "…") : undefined;
}

/** The entries that lie `depth` folders down, each with its files. Unless files are named, the largest comes first. */
function childrenOf(files: readonly WrittenFile[], depth: number, namesFiles: boolean): [string, WrittenFile[]][] {
  const groups = new Map<string, WrittenFile[]>();
  for (const file of files) {
    const name = entryName(file, depth, namesFiles);
    if (!name) continue;
    const group = groups.get(name) ?? [];
    group.push(file);
    groups.set(name, group);
  }
  const children = [...groups];
  return namesFiles ? children : children.sort(([, a], [, b]) => totalOf(b) - totalOf(a));
}

function treeOf(label: string, files: readonly WrittenFile[], namesFiles: boolean, depth = 0, margin = ""): Entry[] {
  const children = childrenOf(files, depth, namesFiles);
  const most = namesFiles ? MOST_FILES_NAMED : (MOST_ENTRIES[depth] ?? 2);
  const rest = children.length > most ? children.splice(most - 1) : [];
  const below = children.flatMap(([name, own], index) => {
    const isLast = index === children.length - 1 && rest.length === 0;
    return treeOf(
      `${margin}${isLast ? "└─" : "├─"} ${name}`,
      own,
      namesFiles,
      depth + 1,
      margin + (isLast ? "   " : "│  "),
    );
  });
  if (rest.length > 0)
    below.push({
      label: `${margin}└─ ${plural(rest.length, "more folder")}`,
      files: rest.flatMap(([, own]) => own),
      isLeaf: true,
    });
  return [{ label, files, isLeaf: below.length === 0 }, ...below];
}

/** The tree of folders with their files drawn. Files are named too if there are only a few. */
export function filesOutput(root: string, files: readonly WrittenFile[]): Output {
  const title = `${root}: ${plural(files.length, "file")}, ${formatBytes(totalOf(files))}`;
  if (files.length === 0) return { text: title };
  const entries = treeOf(root, files, files.length <= MOST_FILES_NAMED);
  const figures = entries.map((entry) => {
    const { min, max } = spreadOf(entry.files.map(({ bytes }) => bytes));
    return [formatCount(entry.files.length), formatBytes(min), formatBytes(max)];
  });
  const header = ["Path", "Files", "Smallest", "Largest"];
  const alignsRight = [false, true, true, true];
  const tallest = Math.max(1, largest(files.map(({ bytes }) => bytes)));
  const drawn = tableHtml({
    header: [...header, "Each file, by size"],
    alignsRight,
    rows: entries.map(({ label, files: own, isLeaf }, index) => [
      html`<span style="white-space:pre;font-family:monospace">${label}</span>`,
      ...figures[index],
      isLeaf ? sizeBars(own, tallest) : "",
    ]),
  });
  const text = tableText({ header, alignsRight, rows: entries.map(({ label }, index) => [label, ...figures[index]]) });
  return { text: `${title}\n${text}`, html: String(html`<p><b>${title}</b></p>${drawn}`) };
}
