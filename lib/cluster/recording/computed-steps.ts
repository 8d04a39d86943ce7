import type { Query } from "../../plan/query.js";
import type { Syntax } from "../../plan/syntax.js";
import { childrenOf } from "../../plan/tree.js";
import type { ComputedStep } from "../../records/facts.js";

/** The steps that do real work, by the methods that make them. Reading and choosing columns are not worth a cache. */
const COSTLY: Partial<Record<Query["kind"], string>> = {
  filter: "filter",
  join: "join",
  aggregate: "groupBy",
  summary: "groupBy",
  deduplicate: "distinct",
  sort: "sort",
  repartitionBy: "repartition",
  mapInArquero: "mapInArquero",
};
const MOST_METHODS_NAMED = 3;

const hasUdf = (syntax: Syntax): boolean =>
  syntax.kind === "udf" || ("args" in syntax ? syntax.args : childrenOf(syntax)).some(hasUdf);

function workOf(query: Query): string | undefined {
  const columns = query.kind === "select" ? query.columns : query.kind === "withColumn" ? [query.column] : [];
  return columns.some(hasUdf) ? "udf" : COSTLY[query.kind];
}

/** The DataFrames within a query that took work to compute, from the top down. It stops at those that are cached. */
export function computedSteps(root: Query, isCached: (query: Query) => boolean): ComputedStep[] {
  const steps: ComputedStep[] = [];
  const methodsOf = new Map<Query, readonly string[]>();
  function visit(query: Query): readonly string[] {
    const known = isCached(query) ? [] : methodsOf.get(query);
    if (known) return known;
    const methods = [...childrenOf(query).flatMap(visit), workOf(query) ?? []].flat().slice(-MOST_METHODS_NAMED);
    methodsOf.set(query, methods);
    if (methods.length > 0) steps.push({ id: query.id, label: methods.join(", ") });
    return methods;
  }
  visit(root);
  return steps.reverse();
}
