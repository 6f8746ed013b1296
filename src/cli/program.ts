/** The commands, apart from the process that starts them, so that tests can call them. */
import { Command, CommanderError } from "commander";
import { errorMessage, InputError } from "../common/errors.js";
import { packageVersion } from "../common/package-root.js";
import { addAuditCommand } from "./commands/audit.js";
import { addCampaignCommand } from "./commands/campaign.js";
import { addCheckCommand } from "./commands/check.js";
import { addDiffCommand } from "./commands/diff.js";
import { addDossierCommand } from "./commands/dossier.js";
import { addExtractCommand } from "./commands/extract.js";
import { addFlowsCommand } from "./commands/flows.js";
import { addPixitCommand } from "./commands/pixit.js";
import { addRulesCommand } from "./commands/rules.js";
import { addSelftestCommand } from "./commands/selftest.js";
import { addVerifyCommand } from "./commands/verify.js";
import { addViewCommand } from "./commands/view.js";
import { EXIT_CODES } from "./exit-codes.js";
import { examples } from "./options.js";
import { complain } from "./output.js";
import { refuseDifferingRepeats } from "./repeated-flags.js";

const EXIT_HELP = `
Exit codes: 0 pass, 1 fail, 2 could not run, 3 inconclusive.`;

export function createProgram(): Command {
  const program = new Command("mcverdict")
    .description("Judges packet captures of MCData phones against the test cases of 3GPP TS 36.579-7.")
    .version(packageVersion())
    .exitOverride()
    .showHelpAfterError("(add --help for usage)")
    .addHelpText(
      "after",
      examples([
        "check run.pcap --pixit pixit.yaml --observations seen.yaml",
        "flows run.pcap",
        "rules list",
      ]) +
        "\n" +
        EXIT_HELP,
    );
  addCheckCommand(program);
  addViewCommand(program);
  addAuditCommand(program);
  addExtractCommand(program);
  addFlowsCommand(program);
  addPixitCommand(program);
  addRulesCommand(program);
  addCampaignCommand(program);
  addDossierCommand(program);
  addVerifyCommand(program);
  addDiffCommand(program);
  addSelftestCommand(program);
  refuseDifferingRepeats(program);
  return program;
}

/** What V8 and Node throw where a text, a list or a thread's heap would be larger than they allow. */
const TOO_LARGE =
  /^Invalid (?:string|array) length|^Array buffer allocation failed|^Cannot create a string longer|reaching memory limit/;

function describeError(error: unknown): string {
  const message = errorMessage(error);
  if (error instanceof InputError) return message;
  return TOO_LARGE.test(message)
    ? `the work is past a limit of Node's memory (${message}); judge fewer captures or runs at once`
    : `internal error: ${message}. Please report it, with the input if you can.`;
}

export function exitCodeAfter(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.couldNotRun;
  complain(describeError(error));
  if (process.env.MCVERDICT_DEBUG) console.error(error);
  return EXIT_CODES.couldNotRun;
}

/** `args` are the words after the program's name. The result is left in `process.exitCode`. */
export async function runCommand(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = exitCodeAfter(error);
  }
}
