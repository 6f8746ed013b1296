/** The commands that make and check records: dossier, verify, diff and selftest. */
import type { Command } from "commander";
import { printable } from "../common/printable.js";
import type { DossierOptions } from "../dossier/build.js";
import type { VerifyOptions } from "../dossier/verify.js";
import { renderJson } from "../report/render-json.js";
import { destinationsOf, withOutputOptions, type OutputFlags } from "./destinations.js";
import { EXIT_CODES } from "./exit-codes.js";
import { examples, withSecretOptions } from "./options.js";
import { complain, emit, refuseToOverwrite, warn } from "./output.js";
import { withProgress } from "./progress.js";

const RECORD_FORMATS = ["text", "json"] as const;

async function runDossier(campaign: string, flags: DossierOptions): Promise<void> {
  const { buildDossier } = await import("../dossier/build.js");
  const { describeResults } = await import("../dossier/campaign-document.js");
  const { index, results, warnings } = await withProgress("Building", (onProgress) =>
    buildDossier(campaign, { ...flags, onProgress }),
  );
  warn(warnings);
  const errors = index.captures.flatMap(({ error }) => error ?? []);
  errors.forEach(complain);
  emit(
    `Wrote ${printable(flags.output)}: ${index.files.length} files, ${index.signature ? "signed" : "not signed"}.\n`,
  );
  emit(`Verdict: ${results.verdict}. ${describeResults(results)}\n`);
  if (errors.length > 0) process.exitCode = EXIT_CODES.couldNotRun;
}

async function runVerify(folder: string, flags: VerifyOptions): Promise<void> {
  const { renderVerification, verifyDossier } = await import("../dossier/verify.js");
  const verification = await withProgress("Verifying", (onProgress) =>
    verifyDossier(folder, { ...flags, onProgress }),
  );
  emit(renderVerification(verification));
  process.exitCode = EXIT_CODES[verification.outcome];
}

async function runDiff(old: string, now: string, flags: OutputFlags): Promise<void> {
  const destinations = destinationsOf(flags, RECORD_FORMATS);
  refuseToOverwrite(flags.output, [old, now]);
  const { readSavedReport } = await import("../report/diff-input.js");
  const { diffReports } = await import("../report/diff.js");
  const { renderDiff } = await import("../report/diff-text.js");
  const diff = diffReports(readSavedReport(old), readSavedReport(now));
  for (const { format, path } of destinations)
    emit(format === "json" ? renderJson({ format: "mcverdict-diff/1", ...diff }) : renderDiff(diff), path);
  if (diff.hasRegression) process.exitCode = EXIT_CODES.fail;
  else if (diff.runs.length === 0) process.exitCode = EXIT_CODES.inconclusive;
}

async function runSelftest(flags: OutputFlags): Promise<void> {
  const destinations = destinationsOf(flags, RECORD_FORMATS);
  const { renderSelftest, selftest } = await import("../dossier/selftest.js");
  const record = await selftest();
  for (const { format, path } of destinations)
    emit(format === "json" ? renderJson(record) : renderSelftest(record), path);
  process.exitCode = EXIT_CODES[record.passed ? "pass" : "fail"];
}

export function addDossierCommands(program: Command): void {
  program
    .command("dossier")
    .description("judge a campaign, and write its reports and evidence to a folder that others can verify")
    .argument("<CAMPAIGN>", "the campaign file (YAML)")
    .requiredOption("--output <DIR>", "the folder to make")
    .option("--sign <KEY>", "sign the manifest with this private key (PEM: Ed25519, ECDSA or RSA)")
    .option("--include-secrets", "enclose keys and TLS secrets, and accept captures that hold some")
    .option("--force", "replace the dossier that is at --output")
    .addHelpText("after", examples(["dossier campaign.yaml --output dossier --sign lab.key"]))
    .addHelpText(
      "after",
      "\nIt exits with 0 when the dossier is written, whatever its verdict; with 2 if a capture was unreadable.",
    )
    .action(runDossier);

  const verify = program
    .command("verify")
    .description("check a dossier's files and signature, and judge its captures again")
    .argument("<DIR>", "the dossier")
    .option("--public-key <FILE>", "the laboratory's public key or certificate (PEM)");
  withSecretOptions(verify)
    .addHelpText("after", examples(["verify dossier --public-key lab.pub.pem --keylog tls.log"]))
    .addHelpText("after", "\nExit codes: 0 verified, 1 not verified, 3 some runs need keys.")
    .action(runVerify);

  const diff = program
    .command("diff")
    .description("list the steps and rows that changed between two reports; exit with 1 on a regression")
    .argument("<OLD>", "the earlier report, from check --format json")
    .argument("<NEW>", "the later report");
  withOutputOptions(diff, RECORD_FORMATS)
    .addHelpText("after", examples(["diff build-41.json build-42.json"]))
    .action(runDiff);

  const selftest = program
    .command("selftest")
    .description("judge the shipped samples, and compare with their expected verdicts");
  withOutputOptions(selftest, RECORD_FORMATS)
    .addHelpText("after", examples(["selftest --output validation.txt"]))
    .action(runSelftest);
}
