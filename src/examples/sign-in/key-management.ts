/** The requests to the KMS and its responses (TS 33.180 annex D), and the NOTIFYs on documents and group keys. */
import { allNamed, type Sender } from "../../protocols/fields/field-values.js";
import { isoTime } from "../../protocols/build-field.js";
import {
  authenticationKeyOf,
  encodeIMessage,
  type IssuingKms,
} from "../../protocols/mikey/encode-i-message.js";
import { SAKKE_CURVE } from "../../protocols/mikey/sakke-parameters.js";
import { publicKeyOf } from "../../protocols/mikey/sakke.js";
import { saltKeyId } from "../../protocols/protection/derivation.js";
import { sealXmlContent, signKmsMessage } from "../../protocols/protection/seal.js";
import {
  TEST_KMS_AUTHENTICATION_SECRET,
  TEST_KMS_MASTER_SECRET,
} from "../../protocols/sign-in/test-secrets.js";
import { derived } from "../../protocols/spans.js";
import { escapeXml, xmlDocument } from "../../protocols/xml/encode-xml.js";
import { draftAt, ensureAt, fill, newDraft, textAt, type Draft } from "../draft.js";
import { answeredIn, type Scene } from "../outlines/outline.js";
import { dialogOf } from "../outlines/sip.js";

const KMS_TARGET = /^https?:\/\/([^/]+)\/keymanagement\//;
const KEY_PERIOD_SECONDS = 2_592_000;

function kmsNameOf(request: Draft | undefined): string | undefined {
  return KMS_TARGET.exec(textAt(request, "target") ?? "")?.[1];
}

/** The KMS that the UE has asked for its keys. It has the published secrets, so the example opens without a key. */
export function kmsAskedIn({ earlier }: Pick<Scene, "earlier">): IssuingKms | undefined {
  const uri = earlier.map(({ draft }) => kmsNameOf(draft)).findLast((name) => name !== undefined);
  if (uri === undefined) return undefined;
  return {
    uri,
    keyPeriodSeconds: KEY_PERIOD_SECONDS,
    masterSecret: TEST_KMS_MASTER_SECRET,
    secretAuthenticationKey: TEST_KMS_AUTHENTICATION_SECRET,
  };
}

function elements(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => `<${name}>${escapeXml(String(value))}</${name}>`)
    .join("");
}

function certificateOf(kms: IssuingKms): string {
  const publicKey = publicKeyOf(kms.masterSecret);
  const content = elements({
    KmsUri: kms.uri,
    UserIdFormat: 2,
    UserKeyPeriod: kms.keyPeriodSeconds,
    UserKeyOffset: 0,
    PubEncKey: publicKey ? SAKKE_CURVE.encode(publicKey).toString("hex") : "",
    PubAuthKey: authenticationKeyOf(kms).toString("hex"),
  });
  return `<KmsInit><KmsCertificate>${content}</KmsCertificate></KmsInit>`;
}

function addKmsBody(draft: Draft, request: Draft, scene: Scene, sender: Sender): void {
  const target = textAt(request, "target") ?? "";
  const user = elements({ UserUri: sender.userId, KmsUri: kmsNameOf(request) ?? "" });
  const common = user + elements({ Time: isoTime(Math.floor(sender.time) * 1000), ClientReqUrl: target });
  const kms = draft === request ? undefined : kmsAskedIn(scene);
  // The key set leaves out the user's private keys, which would be wrapped under the lab's transport key.
  const answer =
    kms &&
    (target.endsWith("init")
      ? certificateOf(kms)
      : `<KmsKeyProv><KmsKeySet>${user}</KmsKeySet></KmsKeyProv>`);
  const document = answer
    ? signKmsMessage("KmsResponse", `${common}<KmsMessage>${answer}</KmsMessage>`, sender)
    : signKmsMessage("KmsRequest", common, sender);
  ensureAt(draft, "body").children = [];
  fill(draft, { "body/part": "application/xml" });
  ensureAt(draft, "body/part/data").span = derived("KMS message", xmlDocument([document]), []);
}

function groupKeyElement(selector: string, kms: IssuingKms, sender: Sender): string {
  const gmk = sender.key("GMK");
  const underGukId = { ...sender, key: () => ({ ...gmk, id: saltKeyId(gmk.key, gmk.id, sender.userId) }) };
  const parties = newDraft({ initiator: kms.uri.replace(/^kms/, "gms"), responder: sender.userId });
  const message = encodeIMessage(parties, underGukId, kms).toString("hex");
  const keys = `<GKTPs xmlns="urn:3gpp:ns:mcpttGKTP:1.0"><GMK-GKTPs><GKTP id="1">${message}</GKTP></GMK-GKTPs></GKTPs>`;
  return `<element sel="${escapeXml(selector)}">${keys}</element>`;
}

/** The first NOTIFY of a subscription names its documents. The group key comes in one of its own. */
function addXcapDiff(part: Draft, scene: Scene, sender: Sender): void {
  const dialog = dialogOf(scene);
  const entries = allNamed(draftAt(dialog[0]?.draft, "body/resource-lists/list"), "entry").map(
    ({ value = "" }) => value,
  );
  const [key, kms] = [entries.find((entry) => entry.includes("GKTP")), kmsAskedIn(scene)];
  const documents = dialog.some(({ step }) => step.start === "NOTIFY")
    ? []
    : entries.filter((entry) => entry !== key);
  const content =
    key !== undefined && kms && documents.length === 0
      ? groupKeyElement(key, kms, sender)
      : documents.map((entry) => `<document sel="${escapeXml(entry)}" new-etag="1"/>`).join("");
  const sealed = sealXmlContent(content, "CSK", sender);
  const lines = ['<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff">', ...sealed, "</xcap-diff>"];
  part.span = derived("xcap-diff", xmlDocument(lines), []);
}

export function completeKeyManagement(draft: Draft, scene: Scene, sender: Sender): void {
  const request = answeredIn(scene)?.draft ?? draft;
  if (kmsNameOf(request) !== undefined) addKmsBody(draft, request, scene, sender);
  const xcapDiff = draftAt(draft, "body/xcap-diff");
  if (xcapDiff) addXcapDiff(xcapDiff, scene, sender);
}
