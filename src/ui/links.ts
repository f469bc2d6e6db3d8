import { type Content, html } from "../core/html.ts";

const SAFE_PROTOCOLS = ["http:", "https:", "mailto:"];
const BARE_URL = /\bhttps?:\/\/[^\s<>"`\u3000-\u303f\uff00-\uffef]+/gi;
const MAX_URL_LENGTH = 2048;

export function isSafeUrl(href: string): boolean {
  return href.length <= MAX_URL_LENGTH && SAFE_PROTOCOLS.includes(URL.parse(href, "http://relay")?.protocol ?? "");
}

export function anchor(href: string, label: Content): Content {
  const staysHere = /^(#|\/[^/\\\s])/.test(href);
  return html`<a href="${href}"${!staysHere && html` target="_blank" rel="noopener noreferrer"`}>${label}</a>`;
}

/** Cuts text into the addresses in it and what lies between them. */
export function splitAtUrls(text: string): { text: string; isUrl: boolean }[] {
  const parts = [];
  let from = 0;
  for (const { 0: match, index } of text.matchAll(BARE_URL)) {
    if (!isSafeUrl(match)) continue;
    const url = withoutPunctuation(match);
    parts.push({ text: text.slice(from, index), isUrl: false }, { text: url, isUrl: true });
    from = index + url.length;
  }
  return [...parts, { text: text.slice(from), isUrl: false }];
}

/** What ends the sentence is not part of the address, nor is a bracket that the address did not open. */
function withoutPunctuation(url: string): string {
  let unopened = url.split(")").length - url.split("(").length;
  let end = url.length;
  while (".,;:!?'".includes(url.charAt(end - 1)) || (url[end - 1] === ")" && unopened-- > 0)) end--;
  return url.slice(0, end);
}
