import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { ifNotIn } from "@codemirror/autocomplete";
import { keywordCompletionSource, SQLDialect } from "@codemirror/lang-sql";
import type { Extension } from "@codemirror/state";

/** The names of each table's columns. */
export type Tables = ReadonlyMap<string, readonly string[]>;

/** The standard's list has many words that Spark lacks, and that columns are often named for, such as STATE. */
const KEYWORDS = `all alter analyze and anti as asc between bucket by cache case cast cluster clustered columns create
  cross cube current database delete desc describe distinct distribute drop else end except exists explain extended false
  filter first following formatted from full group grouping having if ilike in inner insert intersect interval into is
  join last lateral left like limit natural not null nulls offset on options or order outer over overwrite partition
  partitioned pivot preceding range recursive replace reset right rlike rollup row rows select semi set sets show sort
  table tables tablesample temp temporary then true unbounded uncache union unpivot use using values view views when
  where window with`;

const SPARK_SQL = SQLDialect.define({
  keywords: KEYWORDS.replace(/\s+/g, " "),
  types: "array bigint binary boolean date decimal double float int map smallint string struct timestamp tinyint",
  identifierQuotes: "`",
  doubleQuotedStrings: true,
  backslashEscapes: true,
});

const quoted = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);

/** Offers every table, and the columns of those that the code names. */
function suggestNames(typing: CompletionContext, tables: Tables): CompletionResult | null {
  const word = typing.matchBefore(/\w+/);
  if (!word && !typing.explicit && !typing.matchBefore(/[a-z_]\./i)) return null;
  const words = new Set(typing.state.doc.toString().toLowerCase().split(/\W+/));
  const options: Completion[] = [];
  for (const [table, columns] of tables) {
    options.push({ label: table, detail: "table" });
    if (!words.has(table.toLowerCase())) continue;
    options.push(...columns.map((column) => ({ label: column, apply: quoted(column), detail: table, boost: 1 })));
  }
  return { from: word?.from ?? typing.pos, options, validFor: /^\w*$/ };
}

export function sqlSupport(tables: () => Tables): Extension {
  const { language } = SPARK_SQL;
  const names = ifNotIn(["String", "LineComment", "BlockComment", "QuotedIdentifier", "Number"], (typing) =>
    suggestNames(typing, tables()),
  );
  return [
    language,
    language.data.of({ autocomplete: names }),
    language.data.of({ autocomplete: keywordCompletionSource(SPARK_SQL, true) }),
  ];
}
