import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import tseslint from "typescript-eslint";
import { compareTypes } from "./lint/compare-types.js";

// A folder of lib/ may import only from those before it.
const layers = [
  "values",
  "records",
  "columns",
  "plan",
  "functions",
  "operators",
  "sources",
  "planner",
  "cluster",
  "connect",
  "event-log",
  "insight",
  "api",
  "workbook",
  "live",
];

/** Forbids a folder to import from any layer but the allowed ones. */
function zone(folder, allowed, message) {
  const forbidden = layers.filter((layer) => layer !== folder && !allowed.includes(layer));
  return { target: `lib/${folder}`, from: forbidden.map((layer) => `lib/${layer}`), message };
}

const layerRule = `Imports follow the layers: ${layers.join(" < ")}.`;
const zones = [
  ...layers.slice(0, -1).map((layer, index) => zone(layer, layers.slice(0, index), layerRule)),
  zone("platform", ["records"], "The platform is below the engine."),
  zone("event-log", ["values", "records"], "event-log/ makes records, and uses none of the engine."),
  zone("insight", ["values", "records"], "insight/ reads only records, whatever has produced them."),
  zone("miniature", ["values"], "The miniature uses none of the engine."),
];

const oneThingALine = [
  {
    selector:
      ":not(ExpressionStatement, ForStatement) > AssignmentExpression, ForStatement > AssignmentExpression.test",
    message: "Make this assignment a statement of its own.",
  },
  { selector: "SequenceExpression", message: "Write a statement for each side of this comma." },
  {
    selector: "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
    message: "Declare each of these variables by itself.",
  },
  {
    selector: "AssignmentExpression[left.type='ArrayPattern'][right.type='ArrayExpression']",
    message: "Assign each of these variables by itself.",
  },
];

/** These need Node itself. The engine loads the Connect client and the database's sockets only when they are used. */
const nodeOnly = ["lib/platform/node/**", "lib/workbook/**", "lib/connect/**", "lib/sources/jdbc/node/**"];
const usePlatform = 'The engine reaches Node through "#platform". See lib/platform/contract.ts.';
const nodeImports = { group: ["node:*", "**/platform/node/*"], message: usePlatform };
const loanImports = {
  group: ["**/columns/loan.js", "**/columns/keep.js"],
  message:
    "Use a holder or a stream helper from lib/operators/memory/, whose types keep borrowed rows from being stored.",
};

export default tseslint.config(
  { ignores: ["dist", "site", "data", "out", ".shufflebook"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { "no-restricted-syntax": ["error", ...oneThingALine] } },
  {
    files: ["**/*.js"],
    languageOptions: {
      globals: { console: "readonly", performance: "readonly", process: "readonly", URL: "readonly" },
    },
  },
  // In AssemblyScript a 64-bit literal is exact.
  { files: ["kernels/*.ts"], rules: { "no-loss-of-precision": "off" } },
  {
    files: ["lib/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { "import-x": importX, shufflebook: { rules: { "compare-types": compareTypes } } },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createTypeScriptImportResolver()],
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-base-to-string": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { zones }],
      "shufflebook/compare-types": "error",
    },
  },
  {
    files: ["lib/**/*.ts"],
    ignores: nodeOnly,
    rules: {
      "no-restricted-imports": ["error", { patterns: [nodeImports] }],
      "no-restricted-globals": [
        "error",
        ...["process", "SharedArrayBuffer", "setImmediate"].map((name) => ({ name, message: usePlatform })),
      ],
    },
  },
  {
    files: ["lib/operators/**/*.ts", "lib/cluster/**/*.ts"],
    ignores: ["lib/operators/memory/**"],
    rules: { "no-restricted-imports": ["error", { patterns: [nodeImports, loanImports] }] },
  },
);
