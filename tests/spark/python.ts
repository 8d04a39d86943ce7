// With the same method names, a case's PySpark source is very nearly JavaScript. This covers the rest that the cases use.

const COLUMN = String.raw`(?:F\.col\("[^"]*"\)|F\.lower\("\w+"\)|\w+\.col\("[^"]*"\))`;
const COMPARISONS = { "==": "equalTo", "<": "lt", ">=": "geq" };

/** `(x) & y` as `(x).and(y)`. Every `&` in the cases has a call or parentheses on each side. */
function withAnds(source: string): string {
  const at = source.indexOf(" & ");
  if (at < 0) return source;
  let end = at + 3;
  let depth = 0;
  for (; end < source.length && (depth > 0 || !/[\s)]/.test(source[end])); end++)
    depth += Number(source[end] === "(") - Number(source[end] === ")");
  return withAnds(`${source.slice(0, at)}.and(${source.slice(at + 3, end)})${source.slice(end)}`);
}

/** A script whose statements are awaited in turn. */
export function javaScriptOf(python: string): string {
  const statements = python
    .replace(/^#.*\n/gm, "")
    .replace(/^(for .*):((?:\n {4}.*)+)/gm, (_, head, body) => `${head} {${body.replaceAll("\n    ", "\n")}\n}`)
    .replace(/(\(|,)?\n +/g, (_, opening) => (opening === "(" ? "(" : `${opening ?? ""} `))
    .replace(/^for (\w+) in \((.*)\) \{/gm, "for (var $1 of [$2]) {")
    .replace(/^for (\w+, \w+) in \(\((.*)\), \((.*)\)\) \{/gm, "for (var [$1] of [[$2], [$3]]) {")
    .replace(/\bTrue\b/g, "true")
    .replace(/\bFalse\b/g, "false")
    .replace(/\bNone\b/g, "null")
    .replace(/\bf"([^"]*)\{(\w+)\}"/g, '"$1" + $2')
    .replace(/lambda (\w+): /g, "($1) => ")
    .replace(/(?<!F)\.startswith\(/g, ".startsWith(")
    .replace(
      /\*\[c\.replace\(" ", "_"\) for c in (\w+)\.columns\]/,
      '(await $1.columns()).map((c) => c.replaceAll(" ", "_"))',
    )
    .replace(/list\(enumerate\((\w+)\)\)/, "[...$1.entries()]")
    .replace(/sorted\(\{r\.(\w+) for r in (.*)\}\)/, "[...new Set((await $2).map((row) => row.$1))].sort()")
    .replace(/\[r\.(\w+) for r in (.*)\]/, "(await $2).map((row) => row.$1)")
    .replace(
      /createDataFrame\(\[\((.*)\)\], /g,
      (_, rows) => `createDataFrame([[${rows.replaceAll("), (", "], [")}]], `,
    )
    .replace(
      /spark\.sql\("VALUES \((.*)\)"\)/g,
      (_, rows) =>
        `spark.createDataFrame([[${rows.replaceAll("), (", "], [")}]], "col1 INT NOT NULL, col2 STRING NOT NULL")`,
    )
    .replace(
      /\b([lrp]|plateType)(?:\.(\w+)\b(?!\(|\.bucketBy)|\[("[^"]*")\])/g,
      (_, df, name, quoted) => `${df}.col(${quoted ?? `"${name}"`})`,
    )
    .replace(
      new RegExp(`(${COLUMN}) (==|<|>=) (${COLUMN}|"[^"]*"|\\d+)`, "g"),
      (_, a, sign, b) => `${a}.${COMPARISONS[sign]}(${b})`,
    )
    .replace(/^(\w+), (\w+) = (.*)/gm, "var [$1, $2] = [$3]")
    .replace(/^(\w+) = /gm, "var $1 = await ")
    .replace(/^(\w+\.count\(\)), /gm, "$1\n")
    .replace(/^(?!var |for |\}|$)/gm, "await ");
  return withAnds(statements).replaceAll("\n", ";\n");
}
