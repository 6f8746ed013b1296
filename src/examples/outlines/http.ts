/** HTTP/1.1, over TLS unless a row or the URI says otherwise. */
import { ADDRESSES, madeUpHex } from "../bench.js";
import { draftAt, ensureAt, fill, newDraft, textAt, type Draft } from "../draft.js";
import { answeredIn, between, isResponse, statusLine, type Outline } from "./outline.js";

const USUAL_URI = "https://server.example.org/";
const FIRST_CLIENT_PORT = 41_000;

/** Rows speak of the URI, the path and the query. The request line and Host follow from them. */
function setTarget(draft: Draft): void {
  const target = draftAt(draft, "target");
  // A target in absolute form goes to a proxy, over TLS whatever its scheme.
  const isToProxy = URL.canParse(target?.value ?? "");
  const given = (isToProxy ? target?.value : textAt(draft, "uri")) ?? USUAL_URI;
  const uri = new URL(URL.canParse(given) ? given : USUAL_URI);
  if (!isToProxy || uri.pathname === "/") uri.pathname = textAt(draft, "path") ?? uri.pathname;
  for (const { name, value = "" } of draftAt(draft, "query")?.children ?? [])
    uri.searchParams.append(name, value);
  uri.search = uri.search.replaceAll("+", "%20");
  if (target && isToProxy) target.value = uri.href;
  fill(draft, { transport: uri.protocol === "http:" && !isToProxy ? "TCP" : "TLS", "header/Host": uri.host });
  const needsAbsoluteForm = draftAt(draft, "uri") && textAt(draft, "header/Host") !== uri.host;
  fill(draft, { target: needsAbsoluteForm ? uri.href : uri.pathname + uri.search });
}

export const HTTP_OUTLINE: Outline = {
  begin(scene) {
    const { step } = scene.self;
    const draft = newDraft({
      version: "HTTP/1.1",
      ...(isResponse(step) ? statusLine(step) : { method: step.start }),
    });
    if (step.start !== "GET") fill(draft, { "header/Content-Length": 0 });
    return draft;
  },

  finish(draft, scene) {
    const asked = answeredIn(scene);
    if (!asked) setTarget(draft);
    else if (asked.step.start === "GET" && textAt(draft, "status") === "200" && !draftAt(draft, "body")) {
      // The content stands in for any document or file. Its tag tells the responses apart.
      fill(draft, { "header/ETag": `"${madeUpHex(4, scene.seed, "etag")}"` });
      ensureAt(draft, "body/octet-stream");
    }
  },

  /** Each request has a connection of its own. */
  travel(draft, scene) {
    const request = answeredIn(scene) ?? { ...scene.self, draft };
    const isTls = textAt(request.draft, "transport") === "TLS";
    const ue = { address: ADDRESSES.UE, port: FIRST_CLIENT_PORT + request.index };
    const ss = { address: ADDRESSES.SS, port: isTls ? 443 : 80 };
    return { ...between(scene, ue, ss), isTls, client: ue };
  },
};
