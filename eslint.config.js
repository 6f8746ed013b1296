import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** Each folder of src/, and the folders it may import. docs/architecture.md gives the reasons. */
const LAYERS = {
  common: [],
  capture: ["common"],
  network: ["common", "capture"],
  protocols: ["common", "network"],
  flows: ["common", "capture", "network", "protocols"],
  inputs: ["common", "network", "protocols"],
  rules: ["common", "protocols"],
  judge: ["common", "network", "protocols", "flows", "inputs", "rules"],
  report: ["common", "network", "protocols", "flows", "rules", "judge"],
  check: ["common", "capture", "network", "protocols", "flows", "inputs", "rules", "judge"],
  dossier: [
    "common",
    "capture",
    "network",
    "protocols",
    "flows",
    "inputs",
    "rules",
    "judge",
    "report",
    "check",
  ],
  tui: ["common", "network", "protocols", "flows", "inputs", "rules", "judge", "report", "check"],
  cli: ["common", "capture", "flows", "inputs", "rules", "judge", "report", "check", "dossier", "tui"],
};

const TESTS = ["**/*.test.{ts,tsx}", "test/**/*.ts"];

const oneWayImports = Object.entries(LAYERS).map(([layer, allowed]) => {
  const barred = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const pattern = {
    regex: `^(\\.\\./)+(${[...barred, "test"].join("|")})/`,
    message: `src/${layer} may import only: ${allowed.join(", ") || "itself"}.`,
  };
  return {
    files: [`src/${layer}/**`],
    ignores: TESTS,
    rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
  };
});

export default typescript.config(
  { ignores: ["dist*/", "reports/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**/*.{ts,tsx}"],
    ignores: TESTS,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  { files: [...TESTS, "bench/**/*.ts", "scripts/**/*.ts"], extends: [typescript.configs.recommended] },
  ...oneWayImports,
);
