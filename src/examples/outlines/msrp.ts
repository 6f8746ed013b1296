/** MSRP messages within the session that the latest INVITE set up (RFC 4975). */
import { peerOf } from "../../common/party.js";
import type { Party } from "../../rules/model.js";
import { ADDRESSES, madeUpHex } from "../bench.js";
import { draftAt, ensureAt, fill, newDraft, removeFields, textAt, type Draft } from "../draft.js";
import { answeredIn, between, isResponse, statusLine, type Outline, type Scene } from "./outline.js";
import { dialogOf } from "./sip.js";

const PORT_WITHOUT_SDP = 2855;

function mediaOf(party: Party, scene: Scene): Draft | undefined {
  const sections = dialogOf(scene).map(
    ({ step, draft }) => step.from === party && draftAt(draft, "body/sdp/media"),
  );
  return sections.findLast((media) => !!media);
}

function pathOf(party: Party, scene: Scene): string {
  return (
    textAt(mediaOf(party, scene), "path") ?? `msrp://${ADDRESSES[party]}:${PORT_WITHOUT_SDP}/example;tcp`
  );
}

export const MSRP_OUTLINE: Outline = {
  begin(scene) {
    const { step } = scene.self;
    const transaction =
      textAt(answeredIn(scene)?.draft, "transaction") ?? madeUpHex(5, scene.seed, "transaction");
    const draft = newDraft({
      transaction,
      "header/To-Path": pathOf(peerOf(step.from), scene),
      "header/From-Path": pathOf(step.from, scene),
      "end-line/transaction": transaction,
      "end-line/flag": "$",
    });
    if (isResponse(step)) return fill(draft, statusLine(step));
    ensureAt(draft, "body");
    return fill(draft, {
      method: step.start,
      "header/Message-ID": madeUpHex(6, scene.seed, "message"),
      "header/Byte-Range/start": 1,
      "header/Byte-Range/end": 0,
      "header/Byte-Range/total": 0,
    });
  },

  /** Where the rows want data and name no part, the data is a file. */
  finish(draft) {
    const data = draftAt(draft, "data");
    if (!data) return;
    removeFields(draft, [data]);
    if (ensureAt(draft, "body").children.length === 0) ensureAt(draft, "body/file");
  },

  travel(_, scene) {
    const [ue, ss] = [mediaOf("UE", scene), mediaOf("SS", scene)];
    const ueEnd = { address: ADDRESSES.UE, port: Number(textAt(ue, "port") ?? PORT_WITHOUT_SDP) };
    const ssEnd = { address: ADDRESSES.SS, port: Number(textAt(ss, "port") ?? PORT_WITHOUT_SDP) };
    const isSsActive = textAt(ue, "setup") === "passive" || textAt(ss, "setup") === "active";
    const isTls = pathOf("UE", scene).startsWith("msrps");
    return { ...between(scene, ueEnd, ssEnd), isTls, client: isSsActive ? ssEnd : ueEnd };
  },
};
