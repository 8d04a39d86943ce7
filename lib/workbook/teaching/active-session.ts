import { SparkSession } from "../../api/session.js";
import { SparkError } from "../../values/errors.js";

export function activeSession(caller: string): SparkSession {
  const spark = SparkSession.getActiveSession();
  if (spark) return spark;
  throw new SparkError(
    "NO_ACTIVE_SESSION",
    `${caller} needs a session. Call SparkSession.builder().getOrCreate() first.`,
  );
}
