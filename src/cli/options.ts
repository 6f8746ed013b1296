import type { Command } from "commander";
import { collect } from "./repeated-flags.js";

export function examples(commands: readonly string[]): string {
  return `\nExamples:\n${commands.map((command) => `  mcverdict ${command}`).join("\n")}`;
}

export function withRulesOption(command: Command): Command {
  return command.option("--rules <DIR>", "rule files that add to the shipped ones, or replace them", collect);
}

export function withSecretOptions(command: Command): Command {
  return command
    .option("--keys <FILE>", "MC, ESP and TLS keys, and KMS material (YAML)", collect)
    .option("--keylog <FILE>", "TLS secrets in the NSS key log format", collect);
}

export function withPixitOption(command: Command): Command {
  return command.option(
    "--pixit <FILE>",
    "the lab's identities and timers (YAML, or a TTCN-3 .cfg)",
    collect,
  );
}

export function withUeOption(command: Command): Command {
  return command.option("--ue <ADDRESS>", "the UE's IP address, where the traffic leaves it in doubt");
}

export function withDiscoverOption(command: Command): Command {
  return command.option(
    "--discover",
    "go into subfolders, and take each capture's inputs from the files around it",
  );
}

export function withFontOption(command: Command): Command {
  return command.option(
    "--font <FILE>",
    "a font for what a PDF's own fonts lack, such as Korean or Chinese",
    collect,
  );
}

export function withPdfOptions(command: Command): Command {
  return withFontOption(command).option(
    "--annex",
    "add every checked row and decoded message to a run's PDF",
  );
}

/** The flags of the commands that judge captures. */
export function withInputOptions(command: Command): Command {
  return [withPixitOption, withSecretOptions, withUeOption, withRulesOption, withDiscoverOption]
    .reduce((all, add) => add(all), command)
    .option("--observations <FILE>", "what the operator saw on the UE's screen (YAML or CSV)", collect)
    .option("--test <ID>", "judge this test case only, even where the traffic only resembles it")
    .option("--merge", "read the captures as one recording (rotated files, several taps)");
}
