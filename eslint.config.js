import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import tseslint from "typescript-eslint";
import { compareTypes } from "./lint/compare-types.js";

// A folder of lib/ may import only from those before it.
const layers = [
  "values",
  "columns",
  "plan",
  "records",
  "functions",
  "operators",
  "sources",
  "planner",
  "cluster",
  "connect",
  "insight",
  "api",
  "workbook",
];
const zones = layers.slice(0, -1).map((layer, index) => ({
  target: `lib/${layer}`,
  from: layers.slice(index + 1).map((later) => `lib/${later}`),
  message: `Imports follow the layers: ${layers.join(" < ")}.`,
}));

export default tseslint.config(
  { ignores: ["dist", "site", "data", "out", ".shufflebook"] },
  js.configs.recommended,
  tseslint.configs.strict,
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
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
      "@typescript-eslint/no-base-to-string": "error",
      "shufflebook/compare-types": "error",
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { zones }],
    },
  },
);
