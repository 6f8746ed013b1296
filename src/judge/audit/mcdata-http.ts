/** Tells MCData's HTTP from that of the other applications on a phone, which an audit does not judge. */
import { groupBy } from "../../common/grouping.js";
import { urlsIn } from "../../flows/file-urls.js";
import { filePathOf } from "../../flows/hops/legs.js";
import { mentionsMcdata } from "../../flows/mentions-mcdata.js";
import { channelOf } from "../../flows/msrp/sessions.js";
import { formatEndpoint } from "../../network/traffic.js";
import { decodeMessage } from "../../protocols/decode.js";
import { valueAt } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import type { Keyring } from "../../protocols/protection/keyring.js";

function hostOf(url: string | undefined): string | undefined {
  return url !== undefined && URL.canParse(url) ? new URL(url).hostname : undefined;
}

function serverOf({ isRequest, source, destination }: Message): string {
  return formatEndpoint(isRequest ? destination : source);
}

export interface McdataHttp {
  readonly messages: ReadonlySet<Message>;
  readonly isFileUrl: (url: string) => boolean;
}

/** A connection is MCData's where it mentions MCData, or goes to a host that such a connection or the signalling names. */
export function findMcdataHttp(messages: readonly Message[], keyring: Keyring): McdataHttp {
  const http = messages.filter(({ protocol }) => protocol === "http");
  const urls = (http.length === 0 ? [] : messages)
    .filter((message) => message.protocol === "sip" && message.start === "MESSAGE" && mentionsMcdata(message))
    .flatMap((message) => urlsIn(decodeMessage(message, keyring)));
  const channels = [...groupBy(http, channelOf).values()].map((channel) => {
    const request = channel.find(({ isRequest }) => isRequest);
    const host = request && hostOf(valueAt(decodeMessage(request, keyring), "uri"));
    return {
      channel,
      host,
      server: channel[0] && serverOf(channel[0]),
      isMentioned: channel.some((one) => one.isRequest && mentionsMcdata(one)),
    };
  });
  const named = new Set([
    ...urls.map(hostOf),
    ...channels.filter(({ isMentioned }) => isMentioned).map(({ host }) => host),
  ]);
  named.delete(undefined);
  // A proxy serves other applications too, so its address decides only for a request that names no host.
  const servers = new Set(
    channels.filter(({ host, isMentioned }) => isMentioned || named.has(host)).map(({ server }) => server),
  );
  const own = channels.filter(
    ({ host, server, isMentioned }) =>
      isMentioned || (host === undefined ? servers.has(server) : named.has(host)),
  );
  const paths = new Set(urls.map(filePathOf));
  return {
    messages: new Set(own.flatMap(({ channel }) => channel)),
    isFileUrl: (url) => paths.has(filePathOf(url)),
  };
}
