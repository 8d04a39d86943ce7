// The worker behind the Analyze page. It puts the dropped files among its own, and then does as `shufflebook analyze` does.
import { fileSystem } from "#platform";
import { findEventLogs, type FoundLog } from "../../event-log/files.js";
import { folderLayout } from "../../event-log/layouts.js";
import { oneLine, plainText } from "../../insight/display/plain-text.js";
import { jsonText } from "../../insight/report/json.js";
import type { LessonLinks } from "../../insight/report/page.js";
import { slug } from "../../insight/slug.js";
import { showOutputsIn } from "../../platform/browser/display.js";
import { blobOf, mount } from "../../platform/browser/file-system.js";
import { messageOf } from "../../values/errors.js";
import { formsOf } from "../../workbook/analyze/forms.js";
import { factsOf, listLogs } from "../../workbook/analyze/listing.js";
import { readLogOrPlan, type Input } from "../../workbook/analyze/log-or-plan.js";
import { assetUrl } from "../assets.js";
import { provideCourseFiles } from "../worker/course-files.js";
import type { DroppedFile } from "./dropped.js";

/** One application among the dropped files. It carries its own files, so any worker can read it. */
export interface Log {
  readonly label: string;
  readonly startTime: number;
  /** The path of its file, or of its folder. */
  readonly path: string;
  readonly files: readonly DroppedFile[];
}

export interface Analysis {
  readonly page: string;
  readonly json: string;
}

const EXAMPLES = ["billing-monday.zstd", "billing-tuesday.zstd"];
const LOOSE_FOLDER = "rolling log";

const linkToLesson: LessonLinks = ({ lesson, section }) => `${assetUrl(`../${lesson}.html`)}#${slug(section)}`;

/** Makes these the only files in the working folder, so that a message names a file as its owner knows it. */
function mountOnly(files: readonly DroppedFile[]): void {
  for (const name of fileSystem.list(".")) fileSystem.removeTree(name);
  for (const { path, file } of files) mount(path, file);
}

async function logOf(found: FoundLog, files: readonly DroppedFile[]): Promise<Log> {
  const [listed] = await listLogs([found]);
  const own = files.filter(({ path }) => path === found.path || path.startsWith(`${found.path}/`));
  const label = listed.id || listed.name ? `${oneLine(found.name)} · ${factsOf(listed)}` : oneLine(found.name);
  return { label, startTime: listed.startTime || 0, path: found.path, files: own };
}

/** The parts of a rolling log may be chosen without their folder. Their names then differ only in a number or a date. */
function arePartsOfOneLog(names: readonly string[]): boolean {
  const applicationOf = (name: string): string =>
    name
      .replace(/^\.?(events_\d+|appstatus)_/, "")
      .replace(/^eventlog-.*/, "eventlog")
      .split(".")[0];
  return names.length > 1 && new Set(names.map(applicationOf)).size === 1 && folderLayout(names) !== undefined;
}

/** The applications in what was dropped, the last to start first. */
async function findLogs(dropped: readonly DroppedFile[]): Promise<Log[]> {
  const areParts = arePartsOfOneLog(dropped.map(({ path }) => path));
  const files = areParts ? dropped.map(({ path, file }) => ({ path: `${LOOSE_FOLDER}/${path}`, file })) : dropped;

  // Two nights' logs may have one name, so each loose file is looked at by itself.
  const logs: Log[] = [];
  const folders = new Set(files.filter(({ path }) => path.includes("/")).map(({ path }) => path.split("/")[0]));
  const items = [
    ...files.filter(({ path }) => !path.includes("/")).map((file) => ({ name: file.path, own: [file] })),
    ...[...folders].map((name) => ({ name, own: files.filter(({ path }) => path.startsWith(`${name}/`)) })),
  ];
  for (const { name, own } of items) {
    mountOnly(own);
    for (const found of findEventLogs(name)) logs.push(await logOf(found, own));
  }
  return logs.sort((a, b) => b.startTime - a.startTime);
}

async function analyze(logs: readonly Log[], onProgress: (text: string) => void): Promise<Analysis> {
  showOutputsIn({ display: () => undefined, status: (bundle) => onProgress(String(bundle["text/plain"])) });
  const inputs: Input[] = [];
  for (const { path, files } of logs) {
    mountOnly(files);
    inputs.push(await readLogOrPlan(findEventLogs(path)[0]));
  }
  const forms = formsOf(inputs);
  return { page: forms.page(linkToLesson), json: jsonText(forms.data()) };
}

async function examples(): Promise<DroppedFile[]> {
  await provideCourseFiles();
  return EXAMPLES.map((name) => ({ path: name, file: blobOf(`data/event-logs/${name}`) }));
}

/** A message may quote the name of a file that someone else made. */
function withPlainErrors<Args extends unknown[], Result>(work: (...args: Args) => Promise<Result>): typeof work {
  return (...args) => work(...args).catch((error) => Promise.reject(new Error(plainText(messageOf(error)))));
}

export const analyzer = { findLogs: withPlainErrors(findLogs), analyze: withPlainErrors(analyze), examples };
