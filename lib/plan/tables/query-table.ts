import type { QueryStep } from "../query.js";
import type { Syntax } from "../syntax.js";
import type { ChildField } from "./fields.js";

// A query and its expressions are unchecked, so they have no output or canonical form yet. Their tables give only
// children.

export type ChildTable<Node extends { readonly kind: string }> = {
  readonly [Kind in Node["kind"]]: { readonly children: ChildField<Node & { kind: Kind }> };
};

const LEAF = { children: "none" } as const;
const UNARY = { children: "child" } as const;

export const QUERY_TABLE: ChildTable<QueryStep> = {
  files: LEAF,
  table: LEAF,
  jdbc: LEAF,
  stored: LEAF,
  remote: LEAF,
  range: LEAF,
  local: LEAF,
  union: { children: "children" },
  join: { children: "children" },
  select: UNARY,
  withColumn: UNARY,
  rename: UNARY,
  toDF: UNARY,
  drop: UNARY,
  filter: UNARY,
  alias: UNARY,
  aggregate: UNARY,
  summary: UNARY,
  deduplicate: UNARY,
  sort: UNARY,
  hint: UNARY,
  sample: UNARY,
  limit: UNARY,
  repartition: UNARY,
  repartitionBy: UNARY,
  mapInArquero: UNARY,
};

export const SYNTAX_TABLE: ChildTable<Syntax> = {
  column: LEAF,
  star: LEAF,
  literal: LEAF,
  alias: UNARY,
  window: UNARY,
  cast: UNARY,
  order: UNARY,
  udf: { children: "args" },
  call: { children: "args" },
};
