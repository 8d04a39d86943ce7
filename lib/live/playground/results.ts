// The tabs under the editor: a run's result, and the plan, the job view and the advice for one of its jobs.
import type { LiveOutput } from "../cells/session.js";
import { OutputArea } from "../outputs/output-area.js";
import { element } from "../page/elements.js";
import { part } from "./parts.js";
import { JOB_VIEWS, type JobSummary, type JobView } from "./steps.js";

type Tab = "result" | JobView;

const TABS: readonly Tab[] = ["result", ...JOB_VIEWS];
const STEP_OF_KEY = new Map([
  ["ArrowLeft", TABS.length - 1],
  ["ArrowRight", 1],
]);

export class Results {
  private readonly chooser = part<HTMLSelectElement>("jobs");
  private readonly areas = new Map<Tab, OutputArea>();
  private jobs: readonly JobSummary[] = [];

  constructor(onChooseJob: (id: number) => void) {
    for (const [index, tab] of TABS.entries()) {
      part(`${tab}-tab`).onclick = () => this.select(tab);
      part(`${tab}-tab`).onkeydown = ({ key }) => {
        const step = STEP_OF_KEY.get(key);
        if (step === undefined) return;
        const next = TABS[(index + step) % TABS.length];
        this.select(next);
        part(`${next}-tab`).focus();
      };
    }
    this.chooser.onchange = () => onChooseJob(Number(this.chooser.value));
  }

  select(chosen: Tab): void {
    for (const tab of TABS) {
      part(`${tab}-tab`).setAttribute("aria-selected", String(tab === chosen));
      part(`${tab}-tab`).tabIndex = tab === chosen ? 0 : -1;
      part(`${tab}-panel`).hidden = tab !== chosen;
    }
    part("results").dataset.tab = chosen;
  }

  /** Empties a tab, and gives the function that draws outputs in it. */
  begin(tab: Tab): (output: LiveOutput) => void {
    const area = new OutputArea();
    this.areas.set(tab, area);
    part(`${tab}-panel`).replaceChildren(area.element);
    part("results").hidden = false;
    return (output) => area.add(output);
  }

  /** Ends the drawing in a tab. If there has been none, the tab says this. */
  finish(tab: Tab, ifEmpty: string): void {
    const area = this.areas.get(tab);
    area?.finish();
    if (area?.isEmpty) area.element.append(element("p", { className: "output" }, ifEmpty));
  }

  /** Lists the jobs of a run. Until one of them is shown, their tabs say `placeholder`. */
  listJobs(jobs: readonly JobSummary[], placeholder: string): void {
    this.jobs = jobs;
    const options = jobs.map(({ id, action, milliseconds }) =>
      element("option", { value: String(id) }, `Job ${id}: ${action}, ${Math.round(milliseconds)} ms`),
    );
    this.chooser.replaceChildren(...options);
    this.chooser.hidden = jobs.length < 2;
    this.markJob(undefined);
    for (const view of JOB_VIEWS) {
      this.begin(view);
      this.finish(view, placeholder);
    }
  }

  markJob(id: number | undefined): void {
    const findings = this.jobs.find((job) => job.id === id)?.findings;
    this.chooser.value = String(id);
    part("advice-tab").textContent = findings ? `Advice (${findings})` : "Advice";
  }

  /** Keeps the list of jobs in sight when the engine that had them has ended, but no other can be chosen. */
  allowChoosing(isAllowed: boolean): void {
    this.chooser.disabled = !isAllowed;
  }
}
