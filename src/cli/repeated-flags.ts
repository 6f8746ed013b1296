/** What a flag means when it is given twice: its values add up, or they must be the same. */
import type { Command } from "commander";
import { InputError } from "../common/errors.js";

/** The parser of a flag whose values add up. */
export function collect(value: string, earlier: readonly string[] | undefined): string[] {
  return [...(earlier ?? []), value];
}

/** Commander keeps only a flag's last value. This covers every other flag of a command and its subcommands. */
export function refuseDifferingRepeats(command: Command): void {
  for (const option of command.options) {
    if (!option.required || option.variadic || option.parseArg === collect) continue;
    let first: string | undefined;
    command.on(`option:${option.name()}`, (value: string) => {
      first ??= value;
      if (value !== first)
        throw new InputError(
          `--${option.name()} is given twice, as "${first}" and as "${value}"; give it once`,
        );
    });
  }
  command.commands.forEach(refuseDifferingRepeats);
}
