const SET_UP = `import { SparkSession, F } from "shufflebook";
const df = SparkSession.builder().getOrCreate().range(10);`;

const accepted = (name: string, ...cells: string[]) => ({ name, cells, refusal: undefined });
const refused = (name: string, refusal: string, ...cells: string[]) => ({ name, cells, refusal });

/** What the kernel and the site's compiler must both say of the last of these cells. */
export const CELLS_AND_VERDICTS = [
  accepted("declares a name again, with another type", "const a = 1;", 'const a = "one";', "a.toUpperCase();"),
  accepted("assigns an earlier variable", "let n = 1;", "n += 1;"),
  accepted("widens an earlier constant", "const one = 1;", "let n = one;\nn = 2;"),
  accepted("awaits at the top", "for await (const n of [1]) await Promise.resolve(n);"),
  accepted("is not strict", "const twice = (n) => n * 2;\n[1].find(Boolean).toFixed();"),
  accepted("uses earlier types", "interface A { n: number }\nclass B {}\nenum C { c }", "const v: [A, B, C] = null;"),
  accepted("gives a value the name of a type", "type T = number;", "const T: T = 1;", "const n: T = T;"),
  accepted("gives a type the name of a value", "const T = 1;", "type T = number;", "const n: T = T;"),
  accepted("declares a name again with the var of a loop", "let i = '';", "for (var i = 0; i < 2; i++) {}"),
  accepted("uses an earlier name in shorthand", "const a = 1;", "const both = { a };"),
  accepted("exports, as a pasted exercise does", "export function answer() {}", "answer();"),
  accepted("imports a name again", SET_UP, 'import { F } from "shufflebook";\ndf.select(F.col("id"));'),
  accepted(
    "imports pg in either way",
    'import pg, { escapeLiteral, type Client } from "pg";\nconst c: Client = new pg.Client();',
  ),
  accepted("imports a module of Node", 'import { EOL } from "node:os";\nimport * as path from "path";'),
  accepted(
    "uses the globals of Node",
    "await new Promise((done) => setTimeout(done, 1));\nconsole.table([performance.now(), Buffer.from(process.arch)]);",
  ),
  refused("assigns an earlier constant", "because it is a constant", "const a = 1;", "a = 2;"),
  refused("assigns another type", "not assignable to type 'number'", "let n = 1;", 'n = "one";'),
  refused("uses a name of no cell", "Cannot find name 'nowhere'", "nowhere + 1;"),
  refused("uses the let of an earlier loop", "Cannot find name 'k'", "for (let k = 0; k < 2; k++) {}", "k;"),
  refused("reads a name that it declares later", "used before its declaration", "const a = 1;", "a + 1;\nconst a = 2;"),
  refused("awaits in a plain function", "only allowed within async functions", "function f() { await 1; }"),
  refused("has a syntax error", "expected", "const a = (1;\nnowhere;"),
  refused("imports a package that there is not", "Cannot find module", 'import { a } from "no-such-package";'),
  refused("forgets an await", "An await is missing", SET_UP, "df.count();"),
  refused("puts && between Columns", ".and(", SET_UP, 'df.filter(F.col("id").gt(1) && F.col("id").lt(5));'),
  refused("calls a method that only PySpark has", "toDanfo", SET_UP, "df.toPandas();"),
];
