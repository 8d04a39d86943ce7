// The controls of the Analyze page, whose markup is in workbook/site/analyze-page.ts.
import { proxy, type Remote } from "comlink";
import { messageOf } from "../../values/errors.js";
import { startWorker } from "../page/workers.js";
import type { Analysis, analyzer, Log } from "./analyzer.js";
import { chosenFiles, droppedFiles, type DroppedFile } from "./dropped.js";
import { reportFrame } from "./report-frame.js";

type Analyzer = Remote<typeof analyzer>;

const element = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const NO_COMPARISON = "";

/** Every log that has been given so far, so that a second night can be dropped after the first. */
const logs: Log[] = [];
let stopWork: (() => void) | undefined;

function showStatus(text: string): void {
  element("status").textContent = text;
}

function offerDownload(id: string, content?: Blob): void {
  const link = element<HTMLAnchorElement>(id);
  URL.revokeObjectURL(link.href);
  link.hidden = !content;
  if (content) link.href = URL.createObjectURL(content);
}

function showAnalysis(analysis?: Analysis): void {
  element("report").replaceChildren(...(analysis ? [reportFrame(analysis.page)] : []));
  offerDownload("save-page", analysis && new Blob([analysis.page], { type: "text/html" }));
  offerDownload("save-json", analysis && new Blob([analysis.json], { type: "application/json" }));
}

/** Each piece of work gets a worker of its own. Ending it is how Stop works, and it frees all that a large log took. */
async function work(makeReport: (analyzer: Analyzer) => Promise<Analysis>): Promise<void> {
  stopWork?.();
  const worker = startWorker<typeof analyzer>("analyzer");
  stopWork = worker.end;
  showAnalysis(undefined);
  showStatus("Reading…");
  element("problem").textContent = "";
  element("stop").hidden = false;
  try {
    showAnalysis(await Promise.race([makeReport(worker.api), worker.failed]));
    showStatus("The report is ready.");
  } catch (error) {
    showStatus("");
    element("problem").textContent = messageOf(error);
  }
  worker.end();
  element("stop").hidden = true;
}

function stop(): void {
  stopWork?.();
  element("stop").hidden = true;
  showStatus("Stopped.");
}

function analyzeChosen(analyzer: Analyzer): Promise<Analysis> {
  const positions = ["good-night", "log"].map((id) => element<HTMLSelectElement>(id).value);
  const chosen = [...new Set(positions)].filter((position) => position !== NO_COMPARISON);
  return analyzer.analyze(
    chosen.map((position) => logs[Number(position)]),
    proxy(showStatus),
  );
}

/** Lists the new logs, and chooses the latest. If there are just two, the earlier is taken for the good night. */
function addLogs(found: readonly Log[]): void {
  const latest = logs.length;
  logs.push(...found);
  const options = (): HTMLOptionElement[] => logs.map(({ label }, position) => new Option(label, String(position)));
  const log = element<HTMLSelectElement>("log");
  const goodNight = element<HTMLSelectElement>("good-night");
  log.replaceChildren(...options());
  goodNight.replaceChildren(new Option("No other run", NO_COMPARISON), ...options());
  log.value = String(latest);
  goodNight.value = found.length === 2 ? String(latest + 1) : NO_COMPARISON;
  element("choices").hidden = logs.length < 2;
}

function analyzeFiles(filesFrom: (analyzer: Analyzer) => Promise<DroppedFile[]> | DroppedFile[]): Promise<void> {
  return work(async (analyzer) => {
    const files = await filesFrom(analyzer);
    if (files.length === 0) throw new Error("There is no file in that. Give an event log, or the folder of one.");
    addLogs(await analyzer.findLogs(files));
    return analyzeChosen(analyzer);
  });
}

function analyzePlan(): Promise<void> {
  const path = "The pasted text";
  const files = [{ path, file: new Blob([element<HTMLTextAreaElement>("plan").value]) }];
  return work((analyzer) => analyzer.analyze([{ label: path, startTime: 0, path, files }], proxy(showStatus)));
}

/** A drop anywhere on the page counts, since a browser would leave the page to show a file that missed. */
function acceptDrops(): void {
  const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") ?? false;
  const showDragging = (isOver: boolean): void => void document.body.classList.toggle("is-dragging", isOver);
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    showDragging(true);
  });
  addEventListener("dragleave", () => showDragging(false));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    showDragging(false);
    const files = droppedFiles(event.dataTransfer as DataTransfer);
    void analyzeFiles(() => files);
  });
}

export function startAnalyzePage(): void {
  acceptDrops();
  for (const id of ["files", "folder"]) {
    const input = element<HTMLInputElement>(id);
    element(`choose-${id}`).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      const files = chosenFiles(input);
      // Without this, choosing the same file again would be no change.
      input.value = "";
      void analyzeFiles(() => files);
    });
  }
  element("try-example").addEventListener("click", () => void analyzeFiles((analyzer) => analyzer.examples()));
  element("analyze-plan").addEventListener("click", () => void analyzePlan());
  element("choices").addEventListener("change", () => void work(analyzeChosen));
  element("stop").addEventListener("click", stop);
}
