import type { Command } from "commander";
import { printable } from "../../common/printable.js";
import type { DossierOptions } from "../../dossier/build/build.js";
import { EXIT_CODES } from "../exit-codes.js";
import { examples, withPdfOptions } from "../options.js";
import { complain, emit, warn } from "../output.js";
import { withProgress } from "../progress.js";

async function run(campaign: string, flags: DossierOptions): Promise<void> {
  const { buildDossier } = await import("../../dossier/build/build.js");
  const { describeResults } = await import("../../dossier/summary/campaign-document.js");
  const { index, results, warnings } = await withProgress("Building", (onProgress) =>
    buildDossier(campaign, { ...flags, onProgress }),
  );
  warn(warnings);
  const errors = index.captures.flatMap(({ error, setAside }) => (setAside ? [] : (error ?? [])));
  errors.forEach(complain);
  emit(
    `Wrote ${printable(flags.output)}: ${index.files.length} files, ${index.signature ? "signed" : "not signed"}.\n`,
  );
  emit(`Verdict: ${results.verdict}. ${describeResults(results)}\n`);
  if (errors.length > 0) process.exitCode = EXIT_CODES.couldNotRun;
}

export function addDossierCommand(program: Command): void {
  const command = program
    .command("dossier")
    .description("judge a campaign, and write its reports and evidence to a folder that others can verify")
    .argument("<CAMPAIGN>", "the campaign file (YAML)")
    .requiredOption("--output <DIR>", "the folder to make, or an empty one to fill")
    .option("--sign <KEY>", "sign the manifest with this private key (PEM: Ed25519, ECDSA or RSA)")
    .option("--include-secrets", "enclose keys and TLS secrets, and leave embedded ones in their captures")
    .option("--discover", "also take each capture's inputs from the files around it")
    .option("--force", "replace the dossier that is at --output");
  withPdfOptions(command)
    .addHelpText("after", examples(["dossier campaign.yaml --output dossier --sign lab.key"]))
    .addHelpText(
      "after",
      "\nIt exits with 0 when the dossier is written, whatever its verdict; with 2 if a capture was unreadable.",
    )
    .action(run);
}
