import { dirname } from "node:path";
import { formatBytes } from "../values/format.js";
import { html, PALETTE, type Html, type Output } from "./display/index.js";
import { tableHtml, tableText } from "./table.js";
import { formatCount, plural } from "./units.js";

/** A data file of a folder that was written. */
export interface WrittenFile {
  /** From that folder down. */
  readonly path: string;
  readonly bytes: number;
}

const MOST_FOLDERS = 8;
const MOST_FILES_DRAWN = 70;
const TALLEST = 28;

const totalOf = (files: readonly WrittenFile[]): number => files.reduce((sum, { bytes }) => sum + bytes, 0);

/** A bar for each file, as tall as the file is large. */
function skyline(files: readonly WrittenFile[], largest: number): Html {
  const width = files.length > 24 ? 3 : 12;
  const bars = files.slice(0, MOST_FILES_DRAWN).map(({ bytes }) => {
    const height = Math.max(2, Math.round((TALLEST * bytes) / largest));
    return html`<span style="display:inline-block;margin-right:1px;width:${width}px;height:${height}px;background-color:${PALETTE[0]}"></span>`;
  });
  const more = files.length > MOST_FILES_DRAWN ? ` and ${formatCount(files.length - MOST_FILES_DRAWN)} more` : "";
  return html`${bars}${more}`;
}

/** A line for each folder, the largest first, with its files drawn. */
export function filesOutput(root: string, files: readonly WrittenFile[]): Output {
  const title = `${root}: ${plural(files.length, "file")}, ${formatBytes(totalOf(files))}`;
  if (files.length === 0) return { text: title };
  const byFolder = new Map<string, WrittenFile[]>();
  for (const file of files) {
    const name = dirname(file.path) === "." ? root : dirname(file.path);
    byFolder
      .set(name, byFolder.get(name) ?? [])
      .get(name)
      ?.push(file);
  }
  const folders = [...byFolder].sort(([, a], [, b]) => totalOf(b) - totalOf(a));
  const rest = folders.length > MOST_FOLDERS ? folders.splice(MOST_FOLDERS - 1) : [];
  if (rest.length > 0) folders.push([plural(rest.length, "more folder"), rest.flatMap(([, own]) => own)]);

  const rows = folders.map(([name, own]) => {
    const sizes = own.map(({ bytes }) => bytes).sort((a, b) => a - b);
    return [name, formatCount(own.length), formatBytes(sizes[0]), formatBytes(sizes[sizes.length - 1])];
  });
  const table = { header: ["Folder", "Files", "Smallest", "Largest"], rows, alignsRight: [false, true, true, true] };
  const largest = files.reduce((most, { bytes }) => Math.max(most, bytes), 1);
  const drawn = tableHtml({
    ...table,
    header: [...table.header, "Each file, by size"],
    rows: rows.map((row, index) => [...row, skyline(folders[index][1], largest)]),
  });
  return { text: `${title}\n${tableText(table)}`, html: String(html`<p><b>${title}</b></p>${drawn}`) };
}
