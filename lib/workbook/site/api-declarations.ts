// TypeDoc reads the declarations of the build, so the API reference cannot fall behind the code.
import { existsSync, readFileSync } from "node:fs";
import { sep } from "node:path";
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
import { WorkbookError } from "../errors.js";
import { packagePath } from "../root.js";
import { STRICT } from "../strict-types.js";

export interface Declarations {
  /** What `shufflebook` exports. */
  main: DeclarationReflection[];
  /** What `shufflebook/miniature` exports. */
  miniature: DeclarationReflection[];
}

/** TypeDoc takes its entry points as glob patterns. */
const asPattern = (path: string): string => path.replaceAll(sep, "/").replace(/[?*()[\]{}]/g, "\\$&");

/**
 * TypeDoc reads only what an entry point exports. The API also returns classes that it does not export, such as the
 * reader behind `spark.read`, so each file of the API that declares a class is an entry point too.
 */
function filesWithClasses(): string[] {
  const files = globSync("**/*.d.ts", { cwd: packagePath("dist/api"), absolute: true });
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

export async function readDeclarations(): Promise<Declarations> {
  const entries = ["dist/index.d.ts", "dist/miniature/index.d.ts"].map(packagePath).filter(existsSync);
  const files = [...entries, ...filesWithClasses()];
  // With no readers, a typedoc.json or tsconfig.json in the learner's workbook changes nothing.
  const optionReaders: OptionsReader[] = [];
  const typedoc = await Application.bootstrap(
    {
      entryPoints: files.map(asPattern),
      basePath: packagePath("dist"),
      name: "shufflebook",
      readme: "none",
      sort: ["source-order"],
      excludePrivate: true,
      excludeProtected: true,
      disableSources: true,
      // The build has checked the types already.
      skipErrorChecking: true,
      logLevel: "Error",
    },
    optionReaders,
  );
  typedoc.options.setCompilerOptions(files, { ...STRICT, types: [] }, undefined);
  const project = await typedoc.convert();
  if (!project) throw new WorkbookError(`TypeDoc could not read ${entries[0]}. Its message is above.`);

  completeTypeTexts(project);

  function exportsOf(moduleName: string): DeclarationReflection[] {
    const exported = project?.children?.find(({ name }) => name === moduleName)?.children ?? [];
    return exported.map(declarationOf);
  }
  return { main: exportsOf("index"), miniature: exportsOf("miniature") };
}

/** Follows a re-export to the declaration that it names. */
export function declarationOf(exported: DeclarationReflection): DeclarationReflection {
  if (!(exported instanceof ReferenceReflection)) return exported;
  return exported.getTargetReflectionDeep() as DeclarationReflection;
}
