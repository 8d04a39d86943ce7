import type { JdbcConnection } from "../../plan/jdbc.js";
import { messageOf, SparkError } from "../../values/errors.js";

/** When a host has several addresses and all refuse, the error has no message, but wraps one error for each. */
export const reasonOf = (error: unknown): string =>
  error instanceof AggregateError ? messageOf(error.errors[0]) : messageOf(error);

export function cannotConnect({ place }: JdbcConnection, reason: string): SparkError {
  return new SparkError("FAILED_JDBC.CONNECTION", `Cannot connect to PostgreSQL at ${place}: ${reason}.`);
}
