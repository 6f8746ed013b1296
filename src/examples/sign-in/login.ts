/** OpenID Connect with PKCE (RFC 7636): the values that follow from each other, and the tokens. */
import { createHash, createHmac } from "node:crypto";
import type { Sender } from "../../protocols/fields/field-values.js";
import { madeUpHex } from "../bench.js";
import { draftAt, ensureAt, fill, textAt, type Draft } from "../draft.js";
import { answeredIn, type Scene } from "../outlines/outline.js";

const VERIFIER = madeUpHex(32, "code_verifier");
const CODE = madeUpHex(12, "code");
const LIFETIME_SECONDS = 7200;

function parametersOf(draft: Draft | undefined): Draft | undefined {
  return draftAt(draft, "query") ?? draftAt(draft, "body/form");
}

function completeParameters({ children }: Draft): void {
  for (const parameter of children) {
    const { name, children: parts } = parameter;
    if (name === "scope") parameter.value = parts.map(({ value }) => value).join(" ");
    if (name === "state") parameter.value = madeUpHex(6, name);
    if (name === "code_challenge")
      parameter.value = createHash("sha256").update(VERIFIER).digest("base64url");
    if (name === "code_verifier") parameter.value = VERIFIER;
  }
}

function addRedirection(draft: Draft, { earlier }: Scene): void {
  const asked = earlier.map((one) => parametersOf(one.draft)).findLast((one) => draftAt(one, "state"));
  const query = new URLSearchParams({ code: CODE, state: textAt(asked, "state") ?? "" });
  fill(draft, { "redirect/code": CODE });
  ensureAt(draft, "header/Location").value = `${textAt(asked, "redirect_uri") ?? ""}?${query.toString()}`;
}

/** A JSON Web Token under a key that nobody keeps. */
function tokenWith(claims: object, sender: Sender): string {
  const signed = [{ alg: "HS256" }, { ...claims, exp: Math.floor(sender.time) + LIFETIME_SECONDS }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  return `${signed}.${createHmac("sha256", sender.randomBytes(32)).update(signed).digest("base64url")}`;
}

function addTokens(json: Draft, scene: Scene, sender: Sender): void {
  const client = textAt(parametersOf(answeredIn(scene)?.draft), "client_id");
  fill(json, {
    access_token: tokenWith({ mcdata_id: sender.userId, client_id: client }, sender),
    id_token: tokenWith({ mcdata_id: sender.userId, aud: client }, sender),
    token_type: "Bearer",
    expires_in: LIFETIME_SECONDS,
  });
}

export function completeLogin(draft: Draft, scene: Scene, sender: Sender): void {
  const parameters = parametersOf(draft);
  if (parameters) completeParameters(parameters);
  if (draftAt(draft, "redirect")) addRedirection(draft, scene);
  if (draftAt(draft, "body/json/access_token")) addTokens(ensureAt(draft, "body/json"), scene, sender);
}
