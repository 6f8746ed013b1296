/** Credentials and encrypted content that anyone who holds the dossier can read. */
import { ascending, unique } from "../../common/grouping.js";
import { openingsOf } from "../../flows/openings.js";
import { record } from "../../flows/record.js";
import type { Recording } from "../../flows/recording.js";
import { decodeMessage } from "../../protocols/decode.js";
import { allFields } from "../../protocols/field.js";
import { describeFrames } from "../../report/wording.js";
import type { EnclosedCapture } from "./enclose.js";

const MOST_FRAMES_NAMED = 10;

function framesWithSecrets({ messages, incomplete, keyring }: Recording): number[] {
  const revealing = [...messages, ...incomplete].filter((message) =>
    allFields(decodeMessage(message, keyring)).some(({ secret }) => secret),
  );
  return ascending(revealing.map(({ last }) => last.frame));
}

function publicLayerWarnings({ name }: EnclosedCapture, recording: Recording): string[] {
  const layers = unique(openingsOf(recording).flatMap(({ layer, isPublic }) => (isPublic ? layer : [])));
  if (layers.length === 0) return [];
  return [
    `${name}: anyone who holds this capture can open its encryption (${layers.join(", ")}), since that takes no secret or only the published test secrets`,
  ];
}

async function credentialWarnings(capture: EnclosedCapture, recording: Recording): Promise<string[]> {
  let frames = framesWithSecrets(recording);
  if (frames.length > 0 && capture.withheld.length > 0) {
    frames = framesWithSecrets(await record(capture.paths, { digest: false }));
  }
  if (frames.length === 0) return [];
  const more = frames.length > MOST_FRAMES_NAMED ? ` and ${frames.length - MOST_FRAMES_NAMED} more` : "";
  const where = describeFrames(frames.slice(0, MOST_FRAMES_NAMED)) + more;
  return [
    `${capture.name}: a token or other credential is readable in ${where}; revoke it if it is still valid`,
  ];
}

/** `recording` was read with every secret, so what it does not show, nobody sees. */
export async function exposureWarnings(capture: EnclosedCapture, recording: Recording): Promise<string[]> {
  return [...(await credentialWarnings(capture, recording)), ...publicLayerWarnings(capture, recording)];
}
