// Four settings give a run more memory, and three of them are wasted on any one failure. Say whose memory ran out:
//
//   "driver"     the driver's heap
//   "executor"   an executor's heap
//   "overhead"   an executor was killed from outside, with exit code 137
//   "python"     a Python worker was refused memory
//   "nobody"     the run had no such trouble, though it may have had another
//
// It counts even if the run survived. The starter blames the executors for every failure. The grader tries your
// function on nine recorded logs, without their names. Read the records: advise(), showAdvice(), timeSpent() and
// compare() are not allowed.
//
// Grade it with: npm run grade -- whose-memory

import type { Application } from "shufflebook";

export function whoseMemory(application: Application): string {
  return application.jobs.some(({ status }) => status === "failed") ? "executor" : "nobody";
}
