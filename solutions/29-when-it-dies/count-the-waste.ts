// A failed attempt says why it failed. The work that a lost executor had finished is harder to see, since those
// attempts succeeded: the only sign is a second success for the same partition of the same stage.

import type { Application } from "shufflebook";

type Waste = Record<"threw" | "died" | "fetchFailed" | "outrun" | "repeated", number>;

export function wasteOf({ jobs }: Application): Waste {
  const tasks = jobs.flatMap((job) => job.tasks);
  const failedBy = (kind: string): number => tasks.filter(({ log }) => log?.failure?.kind === kind).length;
  const succeeded = tasks.filter(({ status }) => status === "succeeded");
  const partitions = new Set(succeeded.map(({ stage, partition }) => `${stage}/${partition}`));
  return {
    threw: failedBy("exception"),
    died: failedBy("executorLost"),
    fetchFailed: failedBy("fetchFailed"),
    outrun: failedBy("killed"),
    repeated: succeeded.length - partitions.size,
  };
}
