// Brings the playground's page to life. Code runs only when the reader presses Run or Shift+Enter.
import type { Tables } from "../editor/sql.js";
import { StatusBar } from "../lesson/status-bar.js";
import { openWork } from "../work/index.js";
import { CodePane } from "./code-pane.js";
import { COURSE_VIEWS, viewsNamedIn } from "../../workbook/playground/course-views.js";
import { FileList } from "./file-list.js";
import { definitionOf } from "./file-views.js";
import { part, showMessage } from "./parts.js";
import { PlaygroundRunner } from "./runner.js";
import { codeInFragment, fragmentOf } from "./share-link.js";
import { sharedSheet } from "./sheets.js";

const pageAddress = (): string => location.href.split("#")[0];

async function openLink(pane: CodePane): Promise<void> {
  try {
    const shared = await codeInFragment(location.hash);
    if (!shared) return;
    showMessage("link-problem");
    pane.openLinked(await sharedSheet(shared));
  } catch (error) {
    showMessage("link-problem", (error as Error).message);
  }
}

/** Takes a link's code out of the address, so that a reload opens what the reader has chosen since. */
function leaveLink(): void {
  showMessage("link-problem");
  history.replaceState(null, "", pageAddress());
}

async function share({ language, code }: CodePane): Promise<void> {
  const field = part<HTMLInputElement>("link");
  try {
    field.value = pageAddress() + (await fragmentOf({ language, code }));
  } catch (error) {
    return showMessage("link-problem", (error as Error).message);
  }
  part("sharing").hidden = false;
  field.focus();
  field.select();
  const isCopied = await navigator.clipboard.writeText(field.value).then(
    () => true,
    () => false,
  );
  part("link-note").textContent = `${isCopied ? "Copied." : "Copy this link."} It holds the code, and not your files.`;
}

export async function startPlayground(): Promise<void> {
  const work = await openWork();
  const bar = new StatusBar(part("run-bar"));
  const runner = new PlaygroundRunner(bar);
  const files = new FileList(runner, (view) => pane.add(definitionOf(view, pane.language)));
  const allViews = (): FileList["views"] => [...COURSE_VIEWS, ...files.views];
  const tables = (): Tables => new Map(allViews().map(({ name, columns }) => [name, columns]));

  /** The codes that are running or waiting. A second press of Run does not add one again. */
  const unfinished = new Set<string>();

  async function run(): Promise<void> {
    const { language, code } = pane;
    if (unfinished.has(code)) return;
    unfinished.add(code);
    await runner.run(language, code, viewsNamedIn(code, allViews()));
    unfinished.delete(code);
  }

  function hideOldLink(): void {
    part("sharing").hidden = true;
  }

  const onRun = (): void => void run();
  const pane: CodePane = new CodePane({ work, tables, onRun, onChoose: leaveLink, onChange: hideOldLink });
  addEventListener("hashchange", () => void openLink(pane));
  await openLink(pane);

  bar.runAllButton.onclick = onRun;
  bar.stopButton.onclick = () => void runner.stop();
  part("restart").onclick = () => void runner.restart();
  part("share").onclick = () => void share(pane);
  part<HTMLFieldSetElement>("playground").disabled = false;
}
