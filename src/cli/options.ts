import type { Command } from "commander";

export function examples(commands: readonly string[]): string {
  return `\nExamples:\n${commands.map((command) => `  mcverdict ${command}`).join("\n")}`;
}

export function withRulesOption(command: Command): Command {
  return command.option("--rules <DIR>", "rule files that add to the shipped ones, or replace them");
}

export function withSecretOptions(command: Command): Command {
  return command
    .option("--keys <FILE>", "MC, ESP and TLS keys, and KMS material (YAML)")
    .option("--keylog <FILE>", "TLS secrets in the NSS key log format");
}

export function withPixitOption(command: Command): Command {
  return command.option("--pixit <FILE>", "the lab's identities and timers (YAML, or a TTCN-3 .cfg)");
}

export function withUeOption(command: Command): Command {
  return command.option("--ue <ADDRESS>", "the UE's IP address, where the traffic leaves it in doubt");
}

/** The flags of the commands that judge captures. */
export function withInputOptions(command: Command): Command {
  return [withPixitOption, withSecretOptions, withUeOption, withRulesOption]
    .reduce((all, add) => add(all), command)
    .option("--observations <FILE>", "what the operator saw on the UE's screen (YAML or CSV)")
    .option("--test <ID>", "judge this test case only, even where the traffic only resembles it")
    .option("--merge", "read the captures as one recording (rotated files, several taps)");
}
