/** The IPsec keys that follow from the 401 to a REGISTER (TS 33.203 6.3, 7.2). */
import type { EspChallenge } from "../../network/secrets.js";
import { childrenNamed, fieldAt, valueAt, type Field } from "../field.js";
import { readHeaderBlock } from "../headers/block.js";
import type { Message } from "../message.js";
import { SIP_HEADERS } from "../sip/headers.js";
import { after, firstLine, textOf } from "../spans.js";
import { answerChallenge, type Usim } from "./aka.js";
import { TEST_USIM } from "./test-secrets.js";

/** Inside the network, the S-CSCF hands CK and IK to the P-CSCF in the challenge itself. */
function keysInClear(challenge: Field): Buffer | undefined {
  const spans = ["ck", "ik"].flatMap((name) => fieldAt(challenge, name)?.span ?? []);
  const keys = Buffer.from(spans.map(textOf).join(""), "hex");
  return keys.length === 32 ? keys : undefined;
}

function keysOf(challenge: Field, usims: readonly Usim[]): EspChallenge["keys"] {
  const answer = answerChallenge(valueAt(challenge, "nonce") ?? "", usims);
  const key = answer ? Buffer.concat([answer.ck, answer.ik]) : keysInClear(challenge);
  if (!key) return undefined;
  if (!answer) return { key, source: "challenge" };
  return { key, source: answer.usim === TEST_USIM ? "test-usim" : "given-usim" };
}

/** Undefined for any message but an AKA challenge. */
export function ipsecChallengeOf(message: Message, usims: readonly Usim[]): EspChallenge | undefined {
  if (message.start !== "401" || message.protocol !== "sip") return undefined;
  const whole = { source: message.raw, start: 0, end: message.raw.bytes.length };
  const { header } = readHeaderBlock(after(whole, firstLine(whole).extent), SIP_HEADERS);
  const challenge = childrenNamed(header, "WWW-Authenticate").find((one) =>
    /^AKA/i.test(valueAt(one, "algorithm") ?? ""),
  );
  return (
    challenge && {
      client: message.destination.address,
      frame: message.last.frame,
      keys: keysOf(challenge, usims),
    }
  );
}
