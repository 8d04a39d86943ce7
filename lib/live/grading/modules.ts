// Loads CommonJS files that are held as text: a grader, the files that it imports, and a learner's answer.
//
// A file's imports are loaded before it starts, since `require` cannot wait. The file then runs in an async function,
// so that it may await at its top level.
import { IMPORT_HELPER } from "../../plan/shipped-function.js";
import { importedPath, requiredNames } from "../../workbook/grading/published.js";
import { importInCell } from "../cells/imports.js";

type ModuleFunction = (
  exports: object,
  require: (name: string) => object,
  importModule: (name: string) => Promise<object>,
) => Promise<void>;

/** The code starts on the first line and is named by its path, so a stack trace points into it. */
function functionOf(path: string, code: string): ModuleFunction {
  return globalThis.eval(`(async function (exports, require, ${IMPORT_HELPER}) {${code}\n})\n//# sourceURL=${path}`);
}

export class Modules {
  private readonly loaded = new Map<string, Promise<object>>();

  /** `files` has the code of each file, by its path in the workbook. */
  constructor(private readonly files: Readonly<Record<string, string>>) {}

  load(path: string): Promise<object> {
    const loading = this.loaded.get(path) ?? this.run(path);
    this.loaded.set(path, loading);
    return loading;
  }

  private async run(path: string): Promise<object> {
    const code = this.files[path];
    const names = requiredNames(code);
    const imports = await Promise.allSettled(names.map((name) => this.importFrom(path, name)));
    const exports = {};
    const require = (name: string): object => {
      const imported = imports[names.indexOf(name)];
      if (!imported) throw new Error(`In a browser, an import needs its name in quotes, and "${name}" was worked out.`);
      if (imported.status === "rejected") throw imported.reason;
      return imported.value;
    };
    await functionOf(path, code)(exports, require, (name) => this.importFrom(path, name));
    return exports;
  }

  private async importFrom(importer: string, name: string): Promise<object> {
    if (name === "shufflebook/grader") return import("../../workbook/harness/index.js");
    const path = importedPath(importer, name);
    if (path === undefined) return importInCell(name);
    if (path === importer || !Object.hasOwn(this.files, path))
      throw new Error(`"${name}" is not available in a browser, where an answer is one file.`);
    return this.load(path);
  }
}
