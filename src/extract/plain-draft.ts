/** A run's own frames, with the real inputs. */
import { readFileSync } from "node:fs";
import { fileError, InputError } from "../common/errors.js";
import { evidenceCaptures, type Selection } from "../dossier/build/evidence-capture.js";
import type { KeyLogEntry } from "../network/secrets.js";
import { type Draft, FILES, type Original, pixitText } from "./draft.js";

/** All the names under which `--discover` finds a keys file. */
const KEYS_NAMES = ["", "capture."].flatMap((stem) =>
  ["yaml", "yml", "txt"].map((ending) => `${stem}keys.${ending}`),
);

function copyOfKeys(path: string, index: number): [name: string, content: Buffer] {
  const name = KEYS_NAMES[index];
  if (name === undefined)
    throw new InputError(`an extract holds at most ${KEYS_NAMES.length} keys files; join some`);
  try {
    return [name, readFileSync(path)];
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

/** A key log mostly has the secrets of a whole day. Those of sessions that the extract lacks stay behind. */
function keyLogFor(capture: Buffer, entries: readonly KeyLogEntry[]): string {
  const own = entries.filter(({ id }) => capture.includes(Buffer.from(id, "hex")));
  return own.map(({ label, id, secret }) => `${label} ${id} ${secret.toString("hex")}\n`).join("");
}

export async function plainDraft({ run, recording, setup }: Original, selection: Selection): Promise<Draft> {
  const [capture = Buffer.alloc(0)] = await evidenceCaptures([selection], recording);
  return {
    files: {
      [FILES.capture]: capture,
      [FILES.pixit]: pixitText(setup.settings.pixit),
      [FILES.keylog]: keyLogFor(capture, setup.secrets.tls?.keyLog ?? []),
      ...Object.fromEntries(setup.inputs.keys.map(copyOfKeys)),
    },
    ue: run.ue,
    listing: {
      Replaced: [
        "Nothing. The frames, identities, tokens and keys are the real ones; --anonymise replaces them.",
      ],
    },
  };
}
