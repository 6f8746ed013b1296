import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const READING = ["common", "capture", "network", "protocols", "flows"];
const JUDGING = [...READING, "inputs", "rules", "result", "judge"];

/** Each folder of src/, and the folders it may import. docs/architecture.md gives the reasons. */
const LAYERS = {
  common: [],
  capture: ["common"],
  network: ["common", "capture"],
  protocols: ["common", "network"],
  flows: READING,
  inputs: ["common", "network", "protocols"],
  rules: ["common", "protocols"],
  import: ["common", "protocols", "rules"],
  examples: JUDGING.filter((layer) => layer !== "result"),
  result: ["common", "network", "protocols", "flows", "rules"],
  judge: JUDGING.filter((layer) => layer !== "capture"),
  report: JUDGING.filter((layer) => layer !== "capture"),
  pipeline: JUDGING,
  dossier: [...JUDGING, "report", "pipeline"],
  extract: [...JUDGING, "report", "pipeline", "dossier"],
  tui: [...JUDGING, "report", "pipeline"],
  cli: [...JUDGING, "import", "examples", "report", "pipeline", "dossier", "extract", "tui"],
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
