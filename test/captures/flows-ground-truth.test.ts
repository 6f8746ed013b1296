/** Holds the messages that we find in other people's captures against the lists that tshark gave. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { record } from "../../src/flows/record.js";
import { readKeyLog } from "../../src/inputs/key-log.js";
import type { Message } from "../../src/protocols/message.js";

interface Expected {
  readonly keylog?: string;
  readonly messages: readonly Record<string, unknown>[];
  readonly incomplete?: readonly { protocol: string; frame: number; start: string }[];
}

function summary({ protocol, last, start, callId, cseq, transaction }: Message): Record<string, unknown> {
  return { protocol, frame: last.frame, start, callId, cseq, transaction };
}

/** Its list was made when HTTP/2 was not read, and is empty. These are the frames at which tshark ends the stream. */
const CORRECTED: Record<string, Expected["messages"]> = JSON.parse(
  readFileSync(packagePath("test", "captures", "corrected-lists.json"), "utf8"),
);

for (const collection of ["public", "stacks"]) {
  const folder = packagePath("..", "shared", "captures", collection);
  const listPath = join(folder, "expected.json");
  const isPresent = existsSync(listPath);

  describe.skipIf(!isPresent)(`the ${collection} captures`, () => {
    const cases: Record<string, Expected> = isPresent ? JSON.parse(readFileSync(listPath, "utf8")) : {};

    it.each(Object.entries(cases))("%s", async (file, { keylog, messages, incomplete = [] }) => {
      const keyLog = keylog === undefined ? [] : readKeyLog(join(folder, keylog)).content;
      const recording = await record([join(folder, file)], { tls: { keyLog, rsaKeys: [], psks: [] } });

      expect(recording.messages.map(summary)).toMatchObject(CORRECTED[file] ?? messages);
      for (const { protocol, frame, start } of incomplete) {
        expect(recording.incomplete.map(summary)).toContainEqual({ protocol, frame, start });
      }
    });
  });
}
