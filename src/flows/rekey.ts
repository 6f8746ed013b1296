import { createKeyring } from "../protocols/protection/create-keyring.js";
import type { McSecrets } from "../protocols/protection/keyring.js";
import type { Recording } from "./recording.js";

/** The same recording under other MC secrets, without reading it again. */
export async function rekey(recording: Recording, secrets: McSecrets): Promise<Recording> {
  return { ...recording, keyring: await createKeyring(secrets, recording.messages) };
}
