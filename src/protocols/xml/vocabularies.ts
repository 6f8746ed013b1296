/** What the decoder knows of each kind of XML body. */
import type { FieldKind } from "../field.js";

export interface KnownElement {
  readonly kind: FieldKind;
  /** Its value stands in a wrapper element, or is encrypted. */
  readonly wrapped?: true;
  /** Its value is this attribute, which may be an encrypted URI. */
  readonly attribute?: string;
  /** Where it is not the root's. */
  readonly namespace?: string;
  /** The schema allows it once in its parent. */
  readonly once?: true;
}

export interface Vocabulary {
  /** For messages. */
  readonly title: string;
  readonly source: string;
  /** Where given, both are checked. */
  readonly root?: { readonly name: string; readonly namespace: string };
  /** The root element is listed as a field. Otherwise the part stands for it. */
  readonly listsRoot?: true;
  /** The whole content of an element may be replaced by an EncryptedData. */
  readonly encryptsContent?: true | undefined;
  readonly elements: ReadonlyMap<string, KnownElement>;
}

export const WRAPPER = /^mc(?:data|ptt|video)(?:URI|String|Boolean)$/;

const IDENTITY: KnownElement = { kind: "uri", wrapped: true, once: true };

export const MCDATA_INFO: Vocabulary = {
  title: "mcdata-info",
  source: "TS 24.282 D.1.2",
  root: { name: "mcdatainfo", namespace: "urn:3gpp:ns:mcdataInfo:1.0" },
  elements: new Map<string, KnownElement>([
    ["mcdata-Params", { kind: "group", once: true }],
    ["mcdata-access-token", { kind: "text", wrapped: true, once: true }],
    ["request-type", { kind: "text", once: true }],
    ["mcdata-request-uri", IDENTITY],
    ["mcdata-calling-user-id", IDENTITY],
    ["mcdata-called-party-id", IDENTITY],
    ["mcdata-calling-group-id", IDENTITY],
    ["alert-ind", { kind: "text", wrapped: true, once: true }],
    ["originated-by", IDENTITY],
    ["mcdata-client-id", IDENTITY],
    ["mcdata-controller-psi", { kind: "uri", wrapped: true }],
    ["gw-mcdata-usage", { kind: "text" }],
    ["anyExt", { kind: "group" }],
  ]),
};

/** An MCData client sends it too, since the configuration and group servers are common to all services. */
export const MCPTT_INFO: Vocabulary = {
  title: "mcptt-info",
  source: "TS 24.379 F.1",
  root: { name: "mcpttinfo", namespace: "urn:3gpp:ns:mcpttInfo:1.0" },
  elements: new Map<string, KnownElement>([
    ["mcptt-Params", { kind: "group", once: true }],
    ["mcptt-access-token", { kind: "text", wrapped: true, once: true }],
    ["mcptt-client-id", IDENTITY],
  ]),
};

export const MCVIDEO_INFO: Vocabulary = {
  title: "mcvideo-info",
  source: "TS 24.281 F.1",
  root: { name: "mcvideoinfo", namespace: "urn:3gpp:ns:mcvideoInfo:1.0" },
  elements: new Map<string, KnownElement>([
    ["mcvideo-Params", { kind: "group", once: true }],
    ["mcvideo-access-token", { kind: "text", wrapped: true, once: true }],
    ["mcvideo-client-id", IDENTITY],
  ]),
};

const MC_SETTINGS = "urn:3gpp:mcsSettings:1.0";

export const POC_SETTINGS: Vocabulary = {
  title: "poc-settings",
  source: "RFC 4354 6",
  root: { name: "poc-settings", namespace: "urn:oma:params:xml:ns:poc:poc-settings" },
  elements: new Map<string, KnownElement>([
    ["entity", { kind: "group" }],
    ["am-settings", { kind: "group" }],
    ["selected-user-profile-index", { kind: "group", namespace: MC_SETTINGS }],
    ["user-profile-index", { kind: "number", namespace: MC_SETTINGS }],
  ]),
};

/** Its root is not named, because the elements that it reports on are of other namespaces. */
export const XCAP_DIFF: Vocabulary = {
  title: "xcap-diff",
  source: "RFC 5874 3",
  encryptsContent: true,
  elements: new Map(),
};

export const RESOURCE_LISTS: Vocabulary = {
  title: "resource-lists",
  source: "RFC 4826 3.2",
  root: { name: "resource-lists", namespace: "urn:ietf:params:xml:ns:resource-lists" },
  encryptsContent: true,
  elements: new Map<string, KnownElement>([
    ["list", { kind: "group" }],
    ["entry", { kind: "uri", attribute: "uri" }],
    ["display-name", { kind: "text" }],
  ]),
};

export const LOCATION_INFO: Vocabulary = {
  title: "location-info",
  source: "TS 24.282 D.4",
  elements: new Map(),
};

export const OTHER_XML: Vocabulary = {
  title: "XML",
  source: "XML 1.0",
  listsRoot: true,
  elements: new Map(),
};
