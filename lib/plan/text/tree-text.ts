export interface TextTree {
  readonly line: string;
  readonly children: readonly TextTree[];
}

/** Draws a tree as Spark does: `+-` before a last child and `:-` before the others. */
export function treeLines({ line, children }: TextTree): string[] {
  const below = children.flatMap((child, index) => {
    const [branch, indent] = index === children.length - 1 ? ["+- ", "   "] : [":- ", ":  "];
    return treeLines(child).map((text, row) => (row === 0 ? branch : indent) + text);
  });
  return [line, ...below];
}
