export interface TextTree {
  readonly line: string;
  readonly children: readonly TextTree[];
  /** A tree that belongs to the node without being its input, such as a cache's plan. */
  readonly inner?: TextTree;
  /** Trees that stand under headings, such as an adaptive plan's final and initial forms. */
  readonly sections?: Readonly<Record<string, TextTree>>;
}

const hanging = (lines: readonly string[], first: string, rest: string): string[] =>
  lines.map((text, row) => (row === 0 ? first : rest) + text);

/** Draws a tree as Spark does: `+-` before a last child and `:-` before the others. */
export function treeLines({ line, children, inner, sections = {} }: TextTree): string[] {
  return [
    line,
    ...(inner ? hanging(treeLines(inner), "   +- ", "      ") : []),
    ...Object.entries(sections).flatMap(([heading, tree]) =>
      hanging([`== ${heading} ==`, ...treeLines(tree)], "+- ", "   "),
    ),
    ...children.flatMap((child, index) =>
      index === children.length - 1 ? hanging(treeLines(child), "+- ", "   ") : hanging(treeLines(child), ":- ", ":  "),
    ),
  ];
}
