// TypeDoc reads the declarations of the build, so the API reference cannot fall behind the code.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import {
  Application,
  type DeclarationReflection,
  type OptionsReader,
  type ProjectReflection,
  ReferenceReflection,
  ReflectionKind,
  ReflectionType,
} from "typedoc";
import ts from "typescript";
import { WorkbookError } from "../errors.js";
import { packagePath } from "../root.js";
import { STRICT } from "../strict-types.js";

export interface Declarations {
  /** What `shufflebook` exports. */
  main: DeclarationReflection[];
  /** What `shufflebook/miniature` exports. */
  miniature: DeclarationReflection[];
}

/**
 * TypeDoc reads only what an entry point exports. The API also returns classes that it does not export, such as the
 * reader behind `spark.read`, so each file of the API that declares a class is an entry point too.
 */
function filesWithClasses(build: string): string[] {
  const files = globSync("**/*.d.ts", { cwd: join(build, "api"), absolute: true });
  return files.filter((file) => /^export declare (abstract )?class /m.test(readFileSync(file, "utf8")));
}

/** TypeDoc's text for a type drops the dots of a rest parameter, and gives a method in `{ … }` the type `any`. */
function completeTypeTexts(project: ProjectReflection): void {
  for (const parameter of project.getReflectionsByKind(ReflectionKind.Parameter)) {
    if (parameter.flags.isRest) parameter.name = `...${parameter.name}`;
  }
  for (const method of project.getReflectionsByKind(ReflectionKind.Method)) {
    if (method.isDeclaration() && method.parent?.kindOf(ReflectionKind.TypeLiteral))
      method.type = new ReflectionType(method);
  }
}

/** Has TypeDoc read these declaration files, each as a module that is named by its path. */
async function convert(files: string[]): Promise<ProjectReflection> {
  // With no readers, a typedoc.json or tsconfig.json in the learner's workbook changes nothing.
  const optionReaders: OptionsReader[] = [];
  const typedoc = await Application.bootstrap(
    {
      name: "shufflebook",
      readme: "none",
      sort: ["source-order"],
      alwaysCreateEntryPointModule: true,
      excludePrivate: true,
      excludeProtected: true,
      disableSources: true,
      logLevel: "Error",
    },
    optionReaders,
  );
  // The `entryPoints` option takes globs, which fail under a folder with brackets in its name. A program needs none.
  const program = ts.createProgram(files, { ...STRICT, types: [] });
  const entryPoints = files.map((file) => {
    const sourceFile = program.getSourceFile(file);
    if (!sourceFile) throw new WorkbookError(`The API reference needs ${file}, which is missing.`);
    return { displayName: file, program, sourceFile };
  });
  return typedoc.converter.convert(entryPoints);
}

export async function readDeclarations(build = packagePath("dist")): Promise<Declarations> {
  const main = join(build, "index.d.ts");
  const miniature = join(build, "miniature", "index.d.ts");
  const project = await convert([main, miniature, ...filesWithClasses(build)]);
  completeTypeTexts(project);

  function exportsOf(file: string): DeclarationReflection[] {
    const exported = project.children?.find(({ name }) => name === file)?.children ?? [];
    return exported.map(declarationOf);
  }
  return { main: exportsOf(main), miniature: exportsOf(miniature) };
}

/** Follows a re-export to the declaration that it names. */
export function declarationOf(exported: DeclarationReflection): DeclarationReflection {
  if (!(exported instanceof ReferenceReflection)) return exported;
  return exported.getTargetReflectionDeep() as DeclarationReflection;
}
