// Writes the TypeScript signatures of the kernels from their source, which TypeScript's parser can read.
import { readFileSync } from "node:fs";
import ts from "typescript";

const HEADER = `// Generated from kernels/ by kernels/signatures.js. To update it, run \`npm test -- tests/engine/kernels/signatures -u\`.

/** A place in the kernels' memory. The optional tag lets arithmetic give an address, but keeps one from passing for a count. */
export type Address = number & { readonly tag?: "address" };

/** A number that is not an address. WebAssembly has no booleans, so a kernel takes and gives those as 0 and 1. */
export type Plain = number & { readonly tag?: "plain" };
`;

/** The classes are unmanaged, so an object is just its address. */
const ADDRESS_TYPES = new Set(["usize", "Column", "Cursor", "Table"]);
const PLAIN_TYPES = new Set(["bool", "u8", "i32", "u32", "f64"]);

function parse(name) {
  const text = readFileSync(new URL(`${name}.ts`, import.meta.url), "utf8");
  return ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true);
}

function typeOf(node) {
  const name = node.getText();
  if (name === "void") return "undefined";
  if (name === "i64") return "bigint";
  if (ADDRESS_TYPES.has(name)) return "Address";
  if (PLAIN_TYPES.has(name)) return "Plain";
  throw new Error(`A kernel in ${node.getSourceFile().fileName}.ts takes or gives ${name}, which JavaScript cannot.`);
}

function signatureOf(exported, file) {
  const ownName = (exported.propertyName ?? exported.name).text;
  const kernel = file.statements.find((each) => ts.isFunctionDeclaration(each) && each.name.text === ownName);
  const parameters = kernel.parameters.map(({ name, type }) => `${name.text}: ${typeOf(type)}`);
  const comment = kernel.jsDoc?.at(-1).getText() ?? "";
  return `${comment}\n${exported.name.text}(${parameters.join(", ")}): ${typeOf(kernel.type)};`.trim();
}

/** The text of lib/columns/kernel-signatures.ts, before it is formatted. */
export function kernelSignatures() {
  const signatures = parse("./index")
    .statements.filter(ts.isExportDeclaration)
    .flatMap(({ exportClause, moduleSpecifier }) => {
      const file = parse(moduleSpecifier.text);
      return exportClause.elements.map((exported) => signatureOf(exported, file));
    });
  return `${HEADER}\nexport interface Kernels {\n${signatures.join("\n")}\n}\n`;
}
