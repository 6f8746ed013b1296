import { Option, type Command } from "commander";
import type { CoverageFormat } from "../report/coverage/render-coverage.js";
import { findRuleFiles } from "../rules/files.js";
import { findTest, loadRules } from "../rules/load.js";
import { EXIT_CODES } from "./exit-codes.js";
import { examples, withRulesOption } from "./options.js";
import { emit, refuseToOverwrite } from "./output.js";
import { addImportCommand } from "./rules-import-command.js";

interface Flags {
  readonly rules?: string;
}

interface CoverageFlags extends Flags {
  readonly format: CoverageFormat;
  readonly output?: string;
}

const COVERAGE_FORMATS: readonly CoverageFormat[] = ["text", "csv", "markdown"];

async function list(flags: Flags): Promise<void> {
  const { renderTestList } = await import("../report/text/rules-listing.js");
  emit(renderTestList(await loadRules({ user: flags.rules })));
}

async function show(id: string, step: string | undefined, flags: Flags): Promise<void> {
  const { renderStep, renderTest } = await import("../report/text/rules-listing.js");
  const rules = await loadRules({ user: flags.rules });
  const test = findTest(rules, id);
  emit(step === undefined ? renderTest(test, rules) : renderStep(test, step, rules));
}

async function lint(folder: string | undefined): Promise<void> {
  const { lintRules } = await import("../rules/lint/lint.js");
  const { renderLint } = await import("../report/text/rules-listing.js");
  const files = findRuleFiles({ user: folder });
  const findings = lintRules(files);
  emit(renderLint(findings, files.length));
  process.exitCode = findings.some(({ severity }) => severity === "error")
    ? EXIT_CODES.fail
    : EXIT_CODES.pass;
}

async function coverage(
  id: string | undefined,
  { rules: user, format, output }: CoverageFlags,
): Promise<void> {
  const { renderCoverage } = await import("../report/coverage/render-coverage.js");
  refuseToOverwrite(
    output,
    findRuleFiles({ user }).map(({ location }) => location),
  );
  const rules = await loadRules({ user });
  emit(renderCoverage(id === undefined ? rules.tests : [findTest(rules, id)], format), output);
}

export function addRulesCommand(program: Command): void {
  const rules = program
    .command("rules")
    .description("look at the rules that captures are held against")
    .addHelpText(
      "after",
      examples(["rules list", "rules show 6.1.11 13a2", "rules lint our-rules", "rules coverage"]),
    );
  withRulesOption(rules.command("list").description("list the test cases"))
    .addHelpText("after", examples(["rules list", "rules list --rules our-rules"]))
    .action(list);
  withRulesOption(rules.command("show").description("show a test case's steps, or every row of one step"))
    .argument("<TEST>", "the test case's id")
    .argument("[STEP]", "the step's label")
    .addHelpText("after", examples(["rules show 6.1.11", "rules show 6.1.11 13a2"]))
    .action(show);
  rules
    .command("lint")
    .description("list every problem in rule files, with its file and line")
    .argument("[DIR]", "rule files to read on top of the shipped ones")
    .addHelpText("after", examples(["rules lint our-rules", "rules lint our-rules/6.1.1.yaml"]))
    .addHelpText("after", "\nExit codes: 0 no error (there may be warnings), 1 errors, 2 could not run.")
    .action(lint);
  withRulesOption(
    rules.command("coverage").description("trace each step, row and requirement to its rule and source"),
  )
    .argument("[TEST]", "the test case's id; all of them without it")
    .addOption(
      new Option("--format <FORMAT>", "the matrix's format").choices(COVERAGE_FORMATS).default("text"),
    )
    .option("--output <FILE>", "write the matrix to this file")
    .addHelpText(
      "after",
      examples(["rules coverage 6.1.11", "rules coverage --format csv --output matrix.csv"]),
    )
    .action(coverage);
  addImportCommand(rules);
}
