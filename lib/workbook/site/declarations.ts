// Packs the declarations that the site's editor checks code against. A reader waits for them to be parsed before the
// first cell runs, so the pack has only what the libraries' entries lead to, and a few lines in place of Node's types.
import { readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { builtinModules, createRequire } from "node:module";
import { dirname, join, posix } from "node:path";
import globals from "globals";
import ts from "typescript";
import { packagePath } from "../root.js";

const require = createRequire(import.meta.url);
const { resolve } = require;

/** For each folder of the pack, where its files are on this machine, and the files to start from. */
const SOURCES = [
  { folder: "dist", from: packagePath("dist"), entries: ["index.d.ts", "miniature/index.d.ts"] },
  { folder: "arquero", from: join(resolve("arquero"), "../../dist/types"), entries: ["index.d.ts"] },
  { folder: "typescript", from: dirname(resolve("typescript")), entries: ["lib.es2022.d.ts"] },
];

const TYPED_GLOBALS: Readonly<Record<string, string>> = {
  console: "Record<ConsoleMethod, (...values: any[]) => void>",
  performance: "{ now(): number; readonly timeOrigin: number; [other: string]: any }",
  setTimeout: "StartTimer",
  setInterval: "StartTimer",
  structuredClone: "<T>(value: T, options?: object) => T",
};

const CONSOLE_METHODS = Object.keys(console).filter((name) => /^[a-z]/.test(name));

/** The kernel has types for these modules. Here any use of one is accepted, and loading it says why it is missing. */
const UNTYPED_MODULES = ["node:*", ...builtinModules, "danfojs-node", "tslab", "vitest", "shufflebook/grader"];

/** The real declarations of pg would bring all of Node's with them. Typed rows are what strict code needs of it. */
function pgDeclarations(): string {
  const others = Object.keys(require("pg")).filter((name) => name !== "Client" && name !== "Pool");
  return `declare module "pg" {
    export interface QueryResult<Row = any> { rows: Row[]; [other: string]: any }
    export class Client {
      constructor(config?: string | object);
      connect(): Promise<any>;
      query<Row = any>(query: string | object, values?: any[]): Promise<QueryResult<Row>>;
      end(): Promise<void>;
      [other: string]: any;
    }
    export class Pool extends Client {}
    export const ${others.map((name) => `${name}: any`).join(", ")};
  }`;
}

/** Declares every global of Node, so that what the kernel accepts is accepted, but gives types only to a few. */
function nodeDeclarations(): string {
  const untyped = Object.keys(globals.node).filter((name) => !(name in TYPED_GLOBALS));
  return [
    `type ConsoleMethod = ${CONSOLE_METHODS.map((name) => `"${name}"`).join(" | ")};`,
    "interface StartTimer {",
    "  <A extends any[]>(callback: (...args: A) => void, delay?: number, ...args: A): any;",
    "  (callback: (nothing: void) => void, delay?: number): any;",
    "}",
    ...Object.entries(TYPED_GLOBALS).map(([name, type]) => `declare var ${name}: ${type};`),
    ...untyped.map((name) => `declare var ${name}: any;`),
    ...untyped.filter((name) => /^[A-Z]/.test(name)).map((name) => `type ${name} = any;`),
    ...UNTYPED_MODULES.map((name) => `declare module "${name}";`),
    pgDeclarations(),
  ].join("\n");
}

/** The files that a declaration file leads to within its own package. Types from other packages become `any`. */
function filesUsedBy(path: string, text: string): string[] {
  const { importedFiles, libReferenceDirectives } = ts.preProcessFile(text);
  const relatives = importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith("."));
  return [
    ...relatives.map((name) => posix.join(posix.dirname(path), `${name.replace(/\.js$/, "")}.d.ts`)),
    ...libReferenceDirectives.map(({ fileName }) => `lib.${fileName}.d.ts`),
  ];
}

/** The editor shows only a comment's description. Its tags, such as `@param`, are slow to parse. */
function withoutTags(text: string): string {
  return text.replace(/\/\*\*[^]*?\*\//g, (comment) => comment.replace(/\n\s*\* *@[^]*/, " */"));
}

/** The text of each declaration file, by its path in the pack. */
export function packDeclarations(): Record<string, string> {
  const pack: Record<string, string> = { "node.d.ts": nodeDeclarations() };
  for (const { folder, from, entries } of SOURCES) {
    // Iterating over a set also visits what is added meanwhile.
    const paths = new Set(entries);
    for (const path of paths) {
      const text = readFileSync(join(from, path), "utf8");
      pack[`${folder}/${path}`] = withoutTags(text);
      for (const used of filesUsedBy(path, text)) paths.add(used);
    }
  }
  return pack;
}

export async function writeDeclarations(folder: string): Promise<void> {
  await writeFile(join(folder, "declarations.json"), JSON.stringify(packDeclarations()));
}
