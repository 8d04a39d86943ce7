import { gradeDiagnosis } from "shufflebook/grader";

/** The fault that was planted in each recorded program. */
const OWNERS: Record<string, string> = {
  "evidence-export": "driver",
  "street-lists": "executor",
  "photo-archive": "overhead",
  "photo-archive-no-retries": "overhead",
  "photo-scores": "python",
  refunds: "nobody",
  "registry-check": "nobody",
  "analysts-notebook-fixed": "nobody",
  "permit-renewals-speculative": "nobody",
};

gradeDiagnosis<typeof import("./whose-memory.js")>(import.meta.url, {
  logs: Object.keys(OWNERS),
  run: ({ whoseMemory }, application) => whoseMemory(application),
  expected: (_, log) => OWNERS[log],
});
