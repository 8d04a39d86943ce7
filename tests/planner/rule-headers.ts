// Reads and rewrites the worked examples in the comment that opens a rule's file. docs/optimizer.md describes the
// format.

export interface ShownPlan {
  /** Such as "Before ColumnPruning" or "Physical plan". */
  readonly label: string;
  /** The lines of the file that hold the plan, from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
}

export interface Example {
  /** JavaScript whose last expression is a DataFrame, or the promise of a write. */
  readonly query: string;
  readonly isCounterExample: boolean;
  readonly plans: ShownPlan[];
}

const INDENT = "//   ";
const QUERY_LABEL = /^(Example|Counter-example)$/;
const PLAN_LABEL = /^((Before|After|Unchanged by) \w+|(Optimized|Physical|Initial|Final) plan)$/;

/**
 * The examples in a file's opening comment. After the first, a block under an unknown label is refused, as nothing
 * checks it.
 */
export function examplesIn(source: string): Example[] {
  const lines = source.split("\n");
  const examples: Example[] = [];
  let next = 0;
  while (lines[next].startsWith("//")) {
    const label = /^\/\/ (.*):$/.exec(lines[next])?.[1] ?? "";
    const start = next + 1;
    next = start;
    while (lines[next].startsWith(INDENT)) next++;
    if (QUERY_LABEL.test(label)) {
      const query = lines.slice(start, next).map((line) => line.slice(INDENT.length));
      examples.push({ query: query.join("\n"), isCounterExample: label !== "Example", plans: [] });
    } else if (PLAN_LABEL.test(label)) {
      if (examples.length === 0) throw new Error(`Line ${start}: "${label}" needs an "Example:" before it.`);
      examples.at(-1).plans.push({ label, start, end: next });
    } else if (examples.length > 0 && next > start) {
      throw new Error(`Line ${start}: "${lines[start - 1]}" is not the label of a query or a plan.`);
    }
  }
  return examples;
}

/** The source with new text for its plans, which must come in the order of the file. */
export function withPlans(source: string, texts: ReadonlyMap<ShownPlan, string>): string {
  const lines = source.split("\n");
  for (const [{ start, end }, text] of [...texts].reverse()) {
    lines.splice(start, end - start, ...text.split("\n").map((line) => INDENT + line));
  }
  return lines.join("\n");
}

/** A plan without its ids and small print, to fit in a comment. */
export function abridged(plan: string): string {
  return plan
    .replace(/#\d+L?|, \[plan_id=\d+\]| NULLS (FIRST|LAST)|spark_catalog\.default\./g, "")
    .replace(/ Batched: .*/g, (details) => /,? (Bucketed: \w+)/.exec(details)?.[0].replace(/^,/, "") ?? "")
    .replace(/ windowspecdefinition\(.*?\$\(\)\)\)/g, "")
    .trimEnd();
}

/** The analyzed plan and then each rule's, from the text of explain("rules"). */
export function stepsIn(text: string): { rule: string; plan: string }[] {
  const sections = text.split("\n\n").slice(0, -1);
  return sections.map((section) => {
    const [heading, ...rest] = section.split("\n");
    const planLines = rest.filter((line) => /^[> ] /.test(line)).map((line) => line.slice(2));
    return { rule: heading.slice(3, -3), plan: planLines.join("\n") };
  });
}
