import { gradeDiagnosis } from "shufflebook/grader";

gradeDiagnosis<typeof import("./count-the-waste.js")>(import.meta.url, {
  logs: [
    "photo-archive",
    "photo-archive-fixed",
    "plate-index",
    "registry-check",
    "permit-renewals",
    "permit-renewals-speculative",
  ],
  run: ({ wasteOf }, application) => wasteOf(application),
  expected({ jobs }) {
    const tasks = jobs.flatMap((job) => job.tasks);
    const endedBy = (kind: string | undefined): number => tasks.filter(({ log }) => log?.failure?.kind === kind).length;
    const needed = jobs.flatMap(({ stages }) => stages).reduce((sum, { log }) => sum + (log?.plannedTasks ?? 0), 0);
    return {
      threw: endedBy("exception"),
      died: endedBy("executorLost"),
      fetchFailed: endedBy("fetchFailed"),
      outrun: endedBy("killed"),
      repeated: endedBy(undefined) - needed,
    };
  },
});
