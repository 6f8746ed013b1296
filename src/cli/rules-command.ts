import type { Command } from "commander";
import { findTest, loadRules } from "../rules/load.js";
import { examples, withRulesOption } from "./options.js";
import { emit } from "./output.js";

interface Flags {
  readonly rules?: string;
}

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

export function addRulesCommand(program: Command): void {
  const rules = program
    .command("rules")
    .description("look at the rules that captures are held against")
    .addHelpText("after", examples(["rules list", "rules show 6.1.11", "rules show 6.1.11 13a2"]));
  withRulesOption(rules.command("list").description("list the test cases"))
    .addHelpText("after", examples(["rules list", "rules list --rules our-rules"]))
    .action(list);
  withRulesOption(rules.command("show").description("show a test case's steps, or every row of one step"))
    .argument("<TEST>", "the test case's id")
    .argument("[STEP]", "the step's label")
    .addHelpText("after", examples(["rules show 6.1.11", "rules show 6.1.11 13a2"]))
    .action(show);
}
