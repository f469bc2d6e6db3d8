import { clientAddress, inRanges, isLocalhost, LOOPBACK_RANGES } from "./addresses.ts";
import { RelayError } from "./errors.ts";
import type { Call } from "./http.ts";
import type { Settings } from "./settings.ts";

const FORWARDING_HEADER = /^(forwarded|x-forwarded-.*|x-real-ip|cf-connecting-ip)$/;

function peerOf({ server, request }: Call): string {
  return server.requestIP(request)?.address ?? "";
}

/** The caller's address, looking through trusted proxies. */
export function callerAddress(settings: Settings, call: Call): string {
  return clientAddress(peerOf(call), call.request.headers.get("x-forwarded-for"), settings.trustedProxies);
}

/** Whether a page of another origin made the browser send this. A request with neither header is no browser's. */
function isCrossOrigin(settings: Settings, { request, url }: Call): boolean {
  const site = request.headers.get("sec-fetch-site");
  if (site !== null && site !== "same-origin" && site !== "none") return true;
  const origin = request.headers.get("origin");
  return origin !== null && origin !== settings.urls.origin && URL.parse(origin)?.host !== url.host;
}

export function requireSameOrigin(settings: Settings, call: Call): void {
  if (!isCrossOrigin(settings, call)) return;
  throw new RelayError(
    "FORBIDDEN",
    `This request came from another site. Open Relay at ${settings.urls.origin}, or send a bearer token.`,
  );
}

/** Whether a program or person on this machine sent this directly: not a proxy, a tunnel or another site's page. */
export function isFromThisMachine(settings: Settings, call: Call): boolean {
  return (
    inRanges(peerOf(call), LOOPBACK_RANGES) &&
    isLocalhost(call.url.hostname) &&
    ![...call.request.headers.keys()].some((name) => FORWARDING_HEADER.test(name)) &&
    !isCrossOrigin(settings, call)
  );
}
