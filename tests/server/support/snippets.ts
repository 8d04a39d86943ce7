// The PySpark and the SQL that a lesson's text shows.
import { readLesson } from "../../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../../lib/workbook/notebooks/notebook.js";

/** The start of a block that a reader would take for SQL, however it is indented or spelt. */
const ANY_SQL_FENCE = /(```|~~~) *\w*sql/gi;

const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, code]) => code);

/** A statement ends with a semicolon at the end of a line. It keeps that and its comments, as when it is pasted. */
const statementsOf = (block) =>
  block
    .split(/(?<=;)\n/)
    .map((text) => text.trim())
    .filter(Boolean)
    .map((text) => ({ text, isQuery: /^(--.*\n)*(SELECT|WITH|EXPLAIN)\b/.test(text) }));

export async function snippetsOf(root, path) {
  const { cells } = await readLesson(root, path);
  const text = cells.map(({ source }) => joined(source)).join("\n");
  return {
    python: blocksOf(text, "python").join("\n"),
    sqlBlocks: blocksOf(text, "sql").map(statementsOf),
    sqlFenceCount: text.match(ANY_SQL_FENCE)?.length ?? 0,
  };
}
