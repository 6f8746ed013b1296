/** Digest AKA without the real USIM: the challenge is made for the test USIM, whose key is published. */
import { type Field, fieldAt, fieldsAt, valueAt } from "../../protocols/field.js";
import { answerChallenge, testUsimChallenge, type Usim } from "../../protocols/sign-in/aka.js";
import { digestResponse } from "../../protocols/sign-in/digest.js";
import type { EditedBytes } from "../anonymise/edited-bytes.js";
import { base64Like } from "../anonymise/escaped-text.js";
import type { Pseudonyms } from "../anonymise/pseudonyms.js";

const RAND_BYTES = 16;

/** A nonce that no known USIM answers stays. */
export function testUsimNonce(nonce: string, usims: readonly Usim[], pseudonyms: Pseudonyms): string {
  if (!answerChallenge(nonce, usims) || answerChallenge(nonce, [])) return nonce;
  const octets = Buffer.from(nonce, "base64");
  octets.write(testUsimChallenge(pseudonyms.noise(nonce, RAND_BYTES)), "base64");
  return base64Like(nonce, octets);
}

/** A response that was right is made right for the new user name and realm. */
export function answerDigestAgain(tree: Field, edited: EditedBytes): void {
  for (const credentials of fieldsAt(tree, "header/Authorization")) {
    const response = fieldAt(credentials, "response");
    if (!response?.span || valueAt(response, "check") !== "valid") continue;
    const parameters = Object.fromEntries(
      credentials.children.flatMap(({ name, span }) =>
        span ? [[name, edited.at(span).toString()] as const] : [],
      ),
    );
    const answer = answerChallenge(parameters.nonce ?? "", []);
    if (answer)
      edited.at(response.span).write(digestResponse(answer.res, parameters, valueAt(tree, "method") ?? ""));
  }
}
