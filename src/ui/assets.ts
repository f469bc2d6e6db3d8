import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import htmx from "htmx.org/dist/htmx.min.js" with { type: "text" };
import { RelayError } from "../core/errors.ts";
import type { Route } from "../core/http.ts";
import { once } from "../core/once.ts";
import { acceptsGzip } from "./compression.ts";

const ROOT = "/relay/assets";
const PUBLIC_DIR = join(import.meta.dir, Bun.isStandaloneExecutable ? "public" : "../../public");

interface Asset {
  type: string;
  bytes: Uint8Array<ArrayBuffer>;
  gzipped(): Uint8Array<ArrayBuffer>;
}

const bundle = once(() => {
  const files = new Map<string, Asset>();
  const digest = new Bun.CryptoHasher("sha256");
  function add(name: string, bytes: Uint8Array<ArrayBuffer>) {
    files.set(name, { type: Bun.file(name).type, bytes, gzipped: once(() => Bun.gzipSync(bytes, { level: 9 })) });
    digest.update(name).update(bytes);
  }
  add("htmx.js", Buffer.from(htmx));
  for (const name of readdirSync(PUBLIC_DIR, { recursive: true, encoding: "utf8" }).sort()) {
    if (statSync(join(PUBLIC_DIR, name)).isFile()) add(name, readFileSync(join(PUBLIC_DIR, name)));
  }
  return { files, version: digest.digest("hex").slice(0, 10) };
});

/** One version covers all the files, so scripts can import each other by relative path and still be cached for good. */
export function assetUrl(name: string): string {
  return `${ROOT}/${bundle().version}/${name}`;
}

export const assetRoute: Route = {
  method: "GET",
  path: `${ROOT}/*`,
  handle({ request, url }) {
    const [version, ...name] = url.pathname.slice(ROOT.length + 1).split("/");
    const asset = bundle().files.get(name.join("/"));
    if (!asset) throw new RelayError("NOT_FOUND", "There is no such file. Reload the page.");
    const headers = {
      "Content-Type": asset.type,
      "Cache-Control": version === bundle().version ? "public, max-age=31536000, immutable" : "no-store",
      Vary: "Accept-Encoding",
    };
    if (!acceptsGzip(request)) return new Response(asset.bytes, { headers });
    return new Response(asset.gzipped(), { headers: { ...headers, "Content-Encoding": "gzip" } });
  },
};
