import { errorCode, InputError } from "../common/errors.js";
import { exitCodeAfter, runCommand } from "./program.js";

// A reader that stops early, as `head` does, has had what it wanted.
process.stdout.on("error", (error: Error) => {
  if (errorCode(error) !== "EPIPE")
    process.exit(exitCodeAfter(new InputError(`standard output: cannot write: ${error.message}`)));
});
process.stderr.on("error", () => undefined);

void runCommand(process.argv.slice(2));
