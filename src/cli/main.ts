/** The process around the commands: its streams, and an exit code that is never a verdict by accident. */
import { fstatSync } from "node:fs";
import { errorCode, fileError } from "../common/errors.js";
import { keepHeapSmall } from "../common/heap.js";
import { writeAll } from "../common/write-whole.js";
import { exitCodeAfter, runCommand } from "./program.js";

function stop(error: unknown): never {
  process.exit(exitCodeAfter(error));
}

// Node takes a short write to a file for a whole one, so a full disk would cut a report in silence.
if (fstatSync(process.stdout.fd).isFile()) {
  process.stdout._write = (chunk: Buffer, _encoding, done) => {
    try {
      writeAll(process.stdout.fd, chunk);
    } catch (error) {
      stop(fileError("standard output", "write", error));
    }
    done();
  };
}
process.stdout.on("error", (error: Error) => {
  // A reader that stops early, as `head` does, has had what it wanted.
  if (errorCode(error) !== "EPIPE") stop(fileError("standard output", "write", error));
});
process.stderr.on("error", () => undefined);

// Node would exit with 1 after the first two, which means fail, and with 0 after the third.
process.on("uncaughtException", stop);
process.on("unhandledRejection", stop);
const stopUnfinished = (): never => stop(new Error("the work ended without a result"));
process.once("beforeExit", stopUnfinished);

keepHeapSmall();
void runCommand(process.argv.slice(2)).then(() => process.off("beforeExit", stopUnfinished));
