// The API reference is read from the declarations of the build, so it cannot fall behind them.
import ts from "typescript";
import { html, type Html } from "../../insight/display/html.js";
import { packagePath } from "../root.js";
import { STRICT } from "../strict-types.js";
import { highlighted, MarkdownPage, slug } from "./markdown.js";
import type { Page } from "./page.js";

export const API_REFERENCE = "lib/index.ts";

interface Group {
  name: string;
  about: string;
  members: { name: string; signatures: string[]; about: string }[];
}

function isPublic({ name, valueDeclaration }: ts.Symbol): boolean {
  const flags = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
  const isOurs = valueDeclaration?.getSourceFile().fileName.includes("/node_modules/typescript/") !== true;
  return isOurs && !/^(__|#|prototype$)/.test(name) && !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier);
}

function readGroups(): Group[] {
  const entry = packagePath("dist/index.d.ts");
  const program = ts.createProgram([entry], { ...STRICT, types: [] });
  const checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const aboutOf = (symbol: ts.Symbol): string =>
    ts.displayPartsToString(resolved(symbol).getDocumentationComment(checker));
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.Node) as ts.Symbol,
  );
  const isType = (symbol: ts.Symbol): boolean =>
    !!(resolved(symbol).flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface));
  // Iterating over a set also visits what is added meanwhile: classes that are handed out and not exported, such as the reader.
  const types = new Set(exported.filter(isType).map(resolved));

  function member(symbol: ts.Symbol, prefix = ""): Group["members"][number] {
    const name = prefix + symbol.name;
    const type = checker.getTypeOfSymbol(resolved(symbol));
    const calls = type.getCallSignatures();
    for (const { symbol: given } of [type, ...calls.map((call) => call.getReturnType())])
      if (
        given?.flags & ts.SymbolFlags.Class &&
        given.valueDeclaration?.getSourceFile().fileName.includes("/dist/api/")
      )
        types.add(given);
    const format = ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
    const signatures = calls.map((call) => name + checker.signatureToString(call, undefined, format));
    return {
      name,
      about: aboutOf(symbol),
      signatures: calls.length > 0 ? signatures : [`${name}: ${checker.typeToString(type, undefined, format)}`],
    };
  }
  const membersOf = (type: ts.Type, prefix?: string): Group["members"] =>
    type
      .getProperties()
      .filter(isPublic)
      .map((symbol) => member(symbol, prefix));

  const values = exported.filter((symbol) => !isType(symbol) && resolved(symbol).flags & ts.SymbolFlags.Value);
  const isFunction = (symbol: ts.Symbol): boolean =>
    checker.getTypeOfSymbol(resolved(symbol)).getCallSignatures().length > 0;
  const groups: Group[] = values
    .filter((symbol) => !isFunction(symbol))
    .map((symbol) => ({
      name: symbol.name,
      about: aboutOf(symbol),
      members: membersOf(checker.getTypeOfSymbol(resolved(symbol)), `${symbol.name}.`),
    }));
  groups.push({
    name: "Lesson helpers",
    about: "",
    members: values.filter(isFunction).map((symbol) => member(symbol)),
  });
  for (const symbol of types) {
    const statics =
      symbol.flags & ts.SymbolFlags.Class ? membersOf(checker.getTypeOfSymbol(symbol), `${symbol.name}.`) : [];
    groups.push({
      name: symbol.name,
      about: aboutOf(symbol),
      members: [...statics, ...membersOf(checker.getDeclaredTypeOfSymbol(symbol))],
    });
  }
  return groups.sort((a, b) => a.name.localeCompare(b.name, "en"));
}

export function apiReference(): Page {
  const groups = readGroups();
  const described = (about: string): Html => new MarkdownPage().render(about);
  const opening = "Every class, method and function, with its signature.";
  const body = html`<h1>API reference</h1>
    <p>${opening} Everything is imported from <code>"shufflebook"</code>, or handed out by something that is.</p>
    ${groups.map(
      ({ name, about, members }) =>
        html`<h2 id="${slug(name)}">${name}</h2>
          ${described(about)}
          <dl class="api">
            ${members.map(
              ({ signatures, about }) =>
                html`${signatures.map((signature) => html`<dt><code>${highlighted(signature, "ts")}</code></dt>`)}<dd>${described(about)}</dd>`,
            )}
          </dl>`,
    )}`;
  const sections = groups.map(({ name, members }) => ({
    id: slug(name),
    heading: name,
    text: members.map(({ name, about }) => `${name} ${about}`).join(" "),
  }));
  return { path: API_REFERENCE, title: "API reference", body, opening, sections };
}
