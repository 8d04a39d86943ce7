// A TypeScript project in memory: the packed declarations, and the code that was asked about last. TypeScript keeps
// each file that has not changed, so only the first question pays for parsing the declarations.
import ts from "typescript";
import { CellScope } from "../../workbook/notebooks/cell-scope.js";
import { STRICT } from "../../workbook/strict-types.js";
import { LIBRARY_FOLDER } from "../../workbook/traps/library-folder.js";
import type { CodeContext, Declarations } from "./types.js";

const ROOT = LIBRARY_FOLDER.slice(0, LIBRARY_FOLDER.lastIndexOf("/"));
const inRoot = (path: string): string => `${ROOT}/${path}`;

const FILE_OPTIONS: ts.CompilerOptions = {
  ...STRICT,
  types: [],
  paths: {
    shufflebook: [inRoot("dist/index.d.ts")],
    "shufflebook/miniature": [inRoot("dist/miniature/index.d.ts")],
    arquero: [inRoot("arquero/index.d.ts")],
  },
};

/** As in the kernel, where cells are not strict. */
const CELL_OPTIONS: ts.CompilerOptions = { ...FILE_OPTIONS, strict: false, experimentalDecorators: true };

/** The reader's code as a file of the project. */
export interface OpenCode {
  readonly service: ts.LanguageService;
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  readonly code: string;
  /** Where the code begins in the file. */
  readonly offset: number;
}

export class Project {
  private readonly declarations: ReadonlyMap<string, string>;
  private readonly service: ts.LanguageService;
  private sources = new Map<string, string>();
  private options = CELL_OPTIONS;

  constructor(declarations: Declarations) {
    this.declarations = new Map(Object.entries(declarations).map(([path, text]) => [inRoot(path), text]));
    const readFile = (path: string): string | undefined => this.sources.get(path) ?? this.declarations.get(path);
    this.service = ts.createLanguageService({
      getCompilationSettings: () => this.options,
      getCurrentDirectory: () => ROOT,
      getDefaultLibFileName: () => inRoot("typescript/lib.es2022.d.ts"),
      getScriptFileNames: () => [inRoot("node.d.ts"), inRoot("dist/index.d.ts"), ...this.sources.keys()],
      // A file's text serves as its version.
      getScriptVersion: (path) => this.sources.get(path) ?? "",
      getScriptSnapshot(path) {
        const text = readFile(path);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      },
      useCaseSensitiveFileNames: () => true,
      fileExists: (path) => readFile(path) !== undefined,
      readFile,
    });
  }

  open(code: string, { earlierCells = [], path }: CodeContext): OpenCode {
    this.options = path === undefined ? CELL_OPTIONS : FILE_OPTIONS;
    this.sources = new Map();
    const scope = new CellScope();
    let fileName = "";
    for (const [index, cell] of [...earlierCells, code].entries()) {
      fileName = inRoot(`cell-${index}.ts`);
      this.sources.set(fileName, (path === undefined ? scope.add(cell, `./cell-${index}`) : "") + cell);
    }
    const program = this.service.getProgram() as ts.Program;
    const file = program.getSourceFile(fileName) as ts.SourceFile;
    return { service: this.service, program, file, code, offset: file.text.length - code.length };
  }
}
