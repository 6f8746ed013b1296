/** The commands that make and check records: campaign, dossier, verify, diff and selftest. */
import { Option, type Command } from "commander";
import { resolve, sep } from "node:path";
import { InputError } from "../common/errors.js";
import { writeWhole } from "../common/write-whole.js";
import { counted } from "../report/wording.js";
import { printable } from "../common/printable.js";
import type { DossierOptions } from "../dossier/build/build.js";
import type { VerifyOptions } from "../dossier/verify/verify.js";
import { renderJson } from "../report/render-json.js";
import { destinationsOf, withOutputOptions, type OutputFlags } from "./destinations.js";
import { EXIT_CODES } from "./exit-codes.js";
import { examples, withFontOption, withPdfOptions, withSecretOptions } from "./options.js";
import { complain, emit, refuseToOverwrite, warn } from "./output.js";
import { withProgress } from "./progress.js";
import { collect } from "./repeated-flags.js";

const RECORD_FORMATS = ["text", "json"] as const;

async function runCampaign(folder: string, flags: { output?: string; rules?: string }): Promise<void> {
  const { surveyFolder } = await import("../dossier/draft/survey.js");
  const { renderWorkState } = await import("../dossier/draft/work-state.js");
  const output = flags.output === "-" ? undefined : flags.output;
  refuseToOverwrite(output, []);
  const { state, content, added, warnings } = await withProgress("Judging", (onProgress) =>
    surveyFolder(folder, { ...flags, output, onProgress }),
  );
  warn(warnings);
  if (output === undefined) {
    // As comments, so that the whole can be saved as a campaign file.
    emit(`${renderWorkState(state).replace(/^(?=.)/gm, "# ")}\n`);
    emit(content);
    return;
  }
  if (added > 0) writeWhole(output, content);
  emit(`${renderWorkState(state)}\n${printable(output)}: ${counted(added, "capture")} added.\n`);
}

async function runDossier(campaign: string, flags: DossierOptions): Promise<void> {
  const { buildDossier } = await import("../dossier/build/build.js");
  const { describeResults } = await import("../dossier/summary/campaign-document.js");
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

async function runVerify(folder: string, flags: VerifyOptions & OutputFlags): Promise<void> {
  const destinations = destinationsOf(flags, RECORD_FORMATS);
  refuseToOverwrite(flags.output, [folder, flags.publicKey, flags.keys, flags.keylog, flags.font]);
  const inside = destinations.find(({ path }) => path && resolve(path).startsWith(resolve(folder) + sep));
  if (inside)
    throw new InputError(
      `${inside.path ?? ""}: a file added to the dossier would spoil it; choose another --output`,
    );
  const { verifyDossier } = await import("../dossier/verify/verify.js");
  const { renderVerification } = await import("../dossier/verify/record.js");
  const verification = await withProgress("Verifying", (onProgress) =>
    verifyDossier(folder, { ...flags, onProgress }),
  );
  for (const { format, path } of destinations)
    emit(format === "json" ? renderJson(verification) : renderVerification(verification), path);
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
  const { renderSelftest, selftest } = await import("../dossier/selftest/selftest.js");
  const record = await selftest();
  for (const { format, path } of destinations)
    emit(format === "json" ? renderJson(record) : renderSelftest(record), path);
  process.exitCode = EXIT_CODES[record.passed ? "pass" : "fail"];
}

export function addDossierCommands(program: Command): void {
  program
    .command("campaign")
    .description("say how far the work in a folder of captures has come, and draft its campaign file")
    .argument("<FOLDER>", "the captures, in any subfolders, with their input files around them")
    .option("--output <FILE>", "the campaign file to make, or to add new captures to")
    .option("--rules <DIR>", "rule files that add to the shipped ones, or replace them")
    .addOption(new Option("--discover", "it always discovers").hideHelp())
    .addHelpText("after", examples(["campaign bench/ --output bench/campaign.yaml"]))
    .addHelpText("after", "\nIt exits with 0 when the campaign is drafted, whatever its verdict.")
    .action(runCampaign);

  const dossier = program
    .command("dossier")
    .description("judge a campaign, and write its reports and evidence to a folder that others can verify")
    .argument("<CAMPAIGN>", "the campaign file (YAML)")
    .requiredOption("--output <DIR>", "the folder to make, or an empty one to fill")
    .option("--sign <KEY>", "sign the manifest with this private key (PEM: Ed25519, ECDSA or RSA)")
    .option("--include-secrets", "enclose keys and TLS secrets, and leave embedded ones in their captures")
    .option("--discover", "also take each capture's inputs from the files around it")
    .option("--force", "replace the dossier that is at --output");
  withPdfOptions(dossier)
    .addHelpText("after", examples(["dossier campaign.yaml --output dossier --sign lab.key"]))
    .addHelpText(
      "after",
      "\nIt exits with 0 when the dossier is written, whatever its verdict; with 2 if a capture was unreadable.",
    )
    .action(runDossier);

  const verify = program
    .command("verify")
    .description("check a dossier's files and signature, and judge its captures again")
    .argument("<DOSSIER>", "the dossier's folder, or a zip archive of it")
    .option(
      "--secrets <FOLDER>",
      "take keys and TLS secrets from this folder of the original captures",
      collect,
    )
    .option("--public-key <FILE>", "the laboratory's public key or certificate (PEM)");
  withOutputOptions(withFontOption(withSecretOptions(verify)), RECORD_FORMATS)
    .addHelpText(
      "after",
      examples([
        "verify dossier --public-key lab.pub.pem --keylog tls.log",
        "verify dossier.zip --output record.json",
      ]),
    )
    .addHelpText("after", "\nExit codes: 0 verified, 1 not verified, 3 partly verified.")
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
