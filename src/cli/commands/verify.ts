import type { Command } from "commander";
import { resolve, sep } from "node:path";
import { InputError } from "../../common/errors.js";
import type { VerifyOptions } from "../../dossier/verify/verify.js";
import { renderJson } from "../../report/json/render-json.js";
import { destinationsOf, withOutputOptions, type OutputFlags, TEXT_OR_JSON } from "../destinations.js";
import { EXIT_CODES } from "../exit-codes.js";
import { examples, withFontOption, withSecretOptions } from "../options.js";
import { emit, refuseToOverwrite } from "../output.js";
import { withProgress } from "../progress.js";
import { collect } from "../repeated-flags.js";

async function run(folder: string, flags: VerifyOptions & OutputFlags): Promise<void> {
  const destinations = destinationsOf(flags, TEXT_OR_JSON);
  refuseToOverwrite(flags.output, [folder, flags.publicKey, flags.keys, flags.keylog, flags.font]);
  const inside = destinations.find(({ path }) => path && resolve(path).startsWith(resolve(folder) + sep));
  if (inside)
    throw new InputError(
      `${inside.path ?? ""}: a file added to the dossier would spoil it; choose another --output`,
    );
  const { verifyDossier } = await import("../../dossier/verify/verify.js");
  const { renderVerification } = await import("../../dossier/verify/record.js");
  const verification = await withProgress("Verifying", (onProgress) =>
    verifyDossier(folder, { ...flags, onProgress }),
  );
  for (const { format, path } of destinations)
    emit(format === "json" ? renderJson(verification) : renderVerification(verification), path);
  process.exitCode = EXIT_CODES[verification.outcome];
}

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .description("check a dossier's files and signature, and judge its captures again")
    .argument("<DOSSIER>", "the dossier's folder, or a zip archive of it")
    .option(
      "--secrets <FOLDER>",
      "take keys and TLS secrets from this folder of the original captures",
      collect,
    )
    .option("--public-key <FILE>", "the laboratory's public key or certificate (PEM)");
  withOutputOptions(withFontOption(withSecretOptions(command)), TEXT_OR_JSON)
    .addHelpText(
      "after",
      examples([
        "verify dossier --public-key lab.pub.pem --keylog tls.log",
        "verify dossier.zip --output record.json",
      ]),
    )
    .addHelpText("after", "\nExit codes: 0 verified, 1 not verified, 3 partly verified.")
    .action(run);
}
