import { host } from "#platform";
import type { Options } from "../../plan/query.js";
import { warn } from "../../values/errors.js";

// As in psql, the environment supplies what the URL and the options leave out. Spark's driver does not read it, so a
// job that relies on it would reach another database on a cluster. That is why each variable that is used gets a
// warning.

/** Each variable, and the parameters that would do its job. It stands in for the first of them. */
const PARAMETERS_BY_VARIABLE = {
  PGHOST: ["pghost"],
  PGPORT: ["pgport"],
  PGDATABASE: ["pgdbname"],
  PGUSER: ["user"],
  PGSSLMODE: ["sslmode", "ssl"],
};

function variablesInUse(given: Options): { variable: string; parameter: string; value: string }[] {
  return Object.entries(PARAMETERS_BY_VARIABLE).flatMap(([variable, parameters]) => {
    const value = host.variable(variable);
    const isGiven = parameters.some((parameter) => given[parameter] !== undefined);
    return value && !isGiven ? [{ variable, parameter: parameters[0], value }] : [];
  });
}

export function withEnvironment(given: Options): Options {
  const added = variablesInUse(given).map(({ parameter, value }) => [parameter, value]);
  return { ...given, ...Object.fromEntries(added) };
}

export function warnOfEnvironment(given: Options): void {
  for (const { variable } of variablesInUse(given))
    warn(`JDBC uses the environment variable ${variable} here, and Spark would not. Put its value in the url.`);
}
