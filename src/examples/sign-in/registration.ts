/**
 * IMS AKA with the test USIM (RFC 3310), the agreement on IPsec (RFC 3329), and what later requests take from them.
 * The example is recorded behind the SS's IPsec, so that Wireshark shows its SIP without a key.
 */
import { seededBytes } from "../../common/seeded-bytes.js";
import { allNamed } from "../../protocols/fields/field-values.js";
import { answerChallenge, testUsimChallenge } from "../../protocols/sign-in/aka.js";
import { digestResponse } from "../../protocols/sign-in/digest.js";
import type { Party } from "../../rules/model.js";
import { ADDRESSES } from "../bench.js";
import { addChild, draftAt, ensureAt, fill, textAt, type Draft } from "../draft.js";
import { answeredIn, isResponse, type Scene } from "../outlines/outline.js";

export const PROTECTED_PORTS: Readonly<Record<Party, { client: number; server: number }>> = {
  UE: { client: 50_000, server: 50_001 },
  SS: { client: 5061, server: 5062 },
};

const NONCE = testUsimChallenge(seededBytes("RAND")(16));
const SERVICE_ROUTE = "sip:scscf.3gpp.org;lr";

function challengeIn({ earlier }: Scene): Draft | undefined {
  return earlier.findLast(({ draft }) => draftAt(draft, "header/Security-Server"))?.draft;
}

export function isProtected(scene: Scene): boolean {
  return challengeIn(scene) !== undefined;
}

function addMechanism(draft: Draft, name: string, party: Party): void {
  const { client, server } = PROTECTED_PORTS[party];
  fill(draft, { [`header/${name}`]: "ipsec-3gpp" });
  fill(ensureAt(draft, `header/${name}`), {
    alg: "hmac-sha-1-96",
    ealg: "aes-cbc",
    "spi-c": client,
    "spi-s": server,
    "port-c": client,
    "port-s": server,
    q: party === "SS" ? "0.9" : undefined,
  });
}

function completeRegister(draft: Draft, scene: Scene): void {
  addMechanism(draft, "Security-Client", "UE");
  const challenge = challengeIn(scene);
  if (!challenge) return;
  for (const path of ["header/Call-ID", "header/From/tag"])
    ensureAt(draft, path).value = textAt(challenge, path);
  const credentials = fill(ensureAt(draft, "header/Authorization"), { nonce: NONCE, cnonce: "0a4f113b" });
  const parameters = Object.fromEntries(credentials.children.map(({ name, value }) => [name, value]));
  const res = answerChallenge(NONCE, [])?.res ?? Buffer.alloc(0);
  ensureAt(credentials, "response").value = digestResponse(res, parameters, "REGISTER");
}

function completeAnswer(draft: Draft, register: Draft): void {
  if (textAt(draft, "status") === "401") {
    fill(draft, { "header/WWW-Authenticate": "Digest", "header/WWW-Authenticate/nonce": NONCE });
    addMechanism(draft, "Security-Server", "SS");
  } else
    fill(draft, {
      "header/Contact": textAt(register, "header/Contact"),
      "header/Contact/expires": textAt(register, "header/Expires"),
      "header/P-Associated-URI": textAt(register, "header/To"),
      "header/Service-Route": SERVICE_ROUTE,
    });
}

function useProtectedPorts(draft: Draft, { self: { step } }: Scene): void {
  const address = `${ADDRESSES[step.from]}:${PROTECTED_PORTS[step.from].server}`;
  if (draftAt(draft, "header/Contact")) ensureAt(draft, "header/Contact").value = `sip:${address}`;
  if (isResponse(step)) return;
  ensureAt(draft, "header/Via/sent-by").value = address;
  if (step.from === "SS") return;
  addMechanism(draft, "Security-Verify", "SS");
  const header = ensureAt(draft, "header");
  if (step.start === "REGISTER" || allNamed(header, "Route").length > 0) return;
  addChild(header, "Route", `sip:${ADDRESSES.SS}:${PROTECTED_PORTS.SS.server};lr`);
  addChild(header, "Route", SERVICE_ROUTE);
}

export function completeRegistration(draft: Draft, scene: Scene): void {
  if (isProtected(scene)) useProtectedPorts(draft, scene);
  if (draftAt(draft, "header/P-Access-Network-Info/utran-cell-id-3gpp"))
    fill(draft, { "header/P-Access-Network-Info/utran-cell-id-3gpp": "0010100010000001" });
  const asked = answeredIn(scene);
  if (scene.self.step.start === "REGISTER") completeRegister(draft, scene);
  else if (asked?.step.start === "REGISTER") completeAnswer(draft, asked.draft);
}
