/** Tells the download of an offered file from the UE's other GETs, such as those of its configuration documents. */
import { computed, group } from "../protocols/build-field.js";
import { sameValue } from "../protocols/fields/equality.js";
import { isSuccess, type Exchange, type ObservedMessage } from "./exchange.js";

function isOffer({ protocol, sender, method, request }: Exchange): boolean {
  return (
    protocol === "sip" &&
    sender === "SS" &&
    method === "MESSAGE" &&
    request?.value("body/signalling/message-type") === "FD SIGNALLING PAYLOAD"
  );
}

function isGet({ protocol, sender, method }: Exchange): boolean {
  return protocol === "http" && sender === "UE" && method === "GET";
}

function urlOf({ request }: Exchange): string {
  return request?.value("uri") ?? "";
}

function sharesHostOrPath(a: string, b: string): boolean {
  if (!URL.canParse(a) || !URL.canParse(b)) return false;
  const [one, other] = [new URL(a), new URL(b)];
  return one.hostname === other.hostname || one.pathname === other.pathname;
}

/** Where no GET has the offered URL, the likeliest stands for the download, so that its URL is judged. */
function downloadsOf(offer: ObservedMessage, gets: readonly Exchange[]): Exchange[] {
  const url = offer.value("body/signalling/payload/data");
  if (url === undefined) return gets.slice(0, 1);
  const exact = gets.filter((get) => sameValue("uri", urlOf(get), url));
  if (exact.length > 0) return exact;
  const near = gets.filter((get) => sharesHostOrPath(urlOf(get), url));
  return [...near.filter(({ response }) => !isSuccess(response)), ...near].slice(0, 1);
}

/** Gives each download a `download` group. `exchanges` are one UE's, in frame order. */
export function markDownloads(exchanges: readonly Exchange[]): void {
  if (!exchanges.some(isGet)) return;
  const offers: { offer: ObservedMessage; gets: Exchange[] }[] = [];
  for (const exchange of exchanges) {
    if (exchange.request && isOffer(exchange)) offers.push({ offer: exchange.request, gets: [] });
    else if (isGet(exchange) && exchange.superseded === undefined) offers.at(-1)?.gets.push(exchange);
  }
  for (const { offer, gets } of offers) {
    const children = [computed("offer-frame", "number", offer.message.last.frame)];
    for (const { request } of downloadsOf(offer, gets))
      request?.addField(group("download", undefined, children));
  }
}
