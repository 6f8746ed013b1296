import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { findRuleFiles } from "../../rules/read/files.js";
import { compileSoundRules, findTest, loadRules, testNamed } from "../../rules/load.js";
import { destinationsOf, withOutputOptions, type OutputFlags } from "../destinations.js";
import { EXIT_CODES } from "../exit-codes.js";
import { examples, withRulesOption } from "../options.js";
import { emit, refuseToOverwrite } from "../output.js";
import { collect } from "../repeated-flags.js";
import { addExampleCommand } from "./rules-example.js";
import { addImportCommand } from "./rules-import.js";

interface Flags {
  readonly rules?: readonly string[];
}

interface ShowFlags extends Flags {
  readonly condition?: readonly string[];
}

const COVERAGE_FORMATS = ["text", "csv", "markdown"] as const;

async function list(flags: Flags & { readonly core?: boolean }): Promise<void> {
  const { renderCoreFamilies, renderCoreList } = await import("../../report/text/core-listing.js");
  const { renderTestList } = await import("../../report/text/rules-listing.js");
  const rules = await loadRules({ user: flags.rules });
  emit(flags.core ? renderCoreList(rules.core) : `${renderTestList(rules)}\n${renderCoreFamilies(rules)}`);
}

async function showDefinition(id: string, step: string | undefined, flags: ShowFlags): Promise<void> {
  const { viewDefinition } = await import("../../rules/definition-views.js");
  const { renderDefinition } = await import("../../report/text/definition-listing.js");
  const compiled = await compileSoundRules(findRuleFiles({ user: flags.rules }));
  const view = viewDefinition(id, flags.condition ?? [], compiled);
  if (step !== undefined) throw new InputError(`${id} is a ${view.kind}, and only a test case takes a STEP`);
  if (flags.condition && view.kind !== "table")
    throw new InputError(`${id} is a procedure, and --condition is for a table`);
  emit(renderDefinition(view));
}

async function show(id: string, step: string | undefined, flags: ShowFlags): Promise<void> {
  const { renderStep, renderTest } = await import("../../report/text/rules-listing.js");
  const rules = await loadRules({ user: flags.rules });
  const test = testNamed(rules, id);
  const core = test
    ? undefined
    : (await import("../../report/text/core-listing.js")).renderCoreNamed(id, rules);
  if (core !== undefined && (step ?? flags.condition) !== undefined)
    throw new InputError(`${id} names core rules, which take no STEP and no --condition`);
  if (core !== undefined) {
    emit(core);
    return;
  }
  if (!test) return showDefinition(id, step, flags);
  if (flags.condition) throw new InputError(`${id} is a test case, and --condition is for a table`);
  emit(step === undefined ? renderTest(test, rules) : renderStep(test, step, rules));
}

async function lint(folder: string | undefined): Promise<void> {
  const { lintRules } = await import("../../rules/lint/lint.js");
  const { renderLint } = await import("../../report/text/rules-listing.js");
  const files = findRuleFiles({ user: folder });
  const findings = lintRules(files);
  emit(renderLint(findings, files.length));
  process.exitCode = findings.some(({ severity }) => severity === "error")
    ? EXIT_CODES.fail
    : EXIT_CODES.pass;
}

async function coverage(id: string | undefined, flags: Flags & OutputFlags): Promise<void> {
  const { rules: user, output } = flags;
  const destinations = destinationsOf(flags, COVERAGE_FORMATS);
  const { renderCoverage } = await import("../../report/coverage/render-coverage.js");
  refuseToOverwrite(
    output,
    findRuleFiles({ user }).map(({ location }) => location),
  );
  const rules = await loadRules({ user });
  const tests = id === undefined ? rules.tests : [findTest(rules, id)];
  for (const { format, path } of destinations) emit(renderCoverage(tests, format), path);
}

export function addRulesCommand(program: Command): void {
  const rules = program
    .command("rules")
    .description("look at the rules that captures are held against")
    .addHelpText(
      "after",
      examples(["rules list", "rules show 6.1.11 13a2", "rules lint our-rules", "rules coverage"]),
    );
  withRulesOption(rules.command("list").description("list the test cases, or the core rules"))
    .option("--core", "list each core rule with its severity")
    .addHelpText("after", examples(["rules list", "rules list --core --rules our-rules"]))
    .action(list);
  withRulesOption(
    rules
      .command("show")
      .description("show a test case's steps, the rows of one step, a table, a procedure or a core rule"),
  )
    .argument("<NAME>", "the number of a test case, a table or a procedure; or a core rule or its family")
    .argument("[STEP]", "the label of a test case's step")
    .option("--condition <NAME>", "show a table under this condition; may be repeated", collect)
    .addHelpText(
      "after",
      examples([
        "rules show 6.1.11",
        "rules show 6.1.11 13a2",
        "rules show 5.5.3.2.1-3 --condition MCD_grp",
        "rules show sip/cseq-method",
      ]),
    )
    .action(show);
  rules
    .command("lint")
    .description("list every problem in rule files, with its file and line")
    .argument("[DIR]", "rule files to read on top of the shipped ones")
    .addHelpText("after", examples(["rules lint our-rules", "rules lint our-rules/6.1.1.yaml"]))
    .addHelpText("after", "\nExit codes: 0 no error (there may be warnings), 1 errors, 2 could not run.")
    .action(lint);
  withRulesOption(
    withOutputOptions(rules.command("coverage"), COVERAGE_FORMATS).description(
      "trace each step, row and requirement to its rule and source",
    ),
  )
    .argument("[TEST]", "the test case's id; all of them without it")
    .addHelpText(
      "after",
      examples(["rules coverage 6.1.11", "rules coverage --format csv --output matrix.csv"]),
    )
    .action(coverage);
  addExampleCommand(rules);
  addImportCommand(rules);
}
