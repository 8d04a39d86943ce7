// A run that succeeded may have thrown much of its work away. Count the task attempts that were wasted, by reason:
//
//   threw         it raised an exception
//   died          its executor was lost while it ran
//   fetchFailed   it could not fetch a shuffle
//   outrun        it was killed, because another copy of it finished first
//   repeated      it succeeded, but its partition had to be computed again
//
// The starter takes every failure for an exception. The grader tries your function on six recorded logs, without their
// names. Read the records: advise(), showAdvice(), timeSpent() and compare() are not allowed.
//
// Grade it with: npm run grade -- count-the-waste

import type { Application } from "shufflebook";

type Waste = Record<"threw" | "died" | "fetchFailed" | "outrun" | "repeated", number>;

export function wasteOf(application: Application): Waste {
  const failed = application.jobs.flatMap(({ tasks }) => tasks).filter(({ status }) => status === "failed");
  return { threw: failed.length, died: 0, fetchFailed: 0, outrun: 0, repeated: 0 };
}
