import { type Html, html } from "../../core/html.ts";
import type { Route } from "../../core/http.ts";
import { assetUrl, HOME_PATH } from "../../ui/mod.ts";

const MANIFEST_PATH = "/relay/assets/manifest.webmanifest";
const SURFACE = { light: "#ffffff", dark: "#191a20" };

/** What a phone needs to put Relay on its home screen. */
export function installTags(): Html {
  return html`<link rel="manifest" href="${MANIFEST_PATH}">
<link rel="apple-touch-icon" href="${assetUrl("icon-192.png")}">
${Object.entries(SURFACE).map(
  ([scheme, color]) => html`<meta name="theme-color" media="(prefers-color-scheme: ${scheme})" content="${color}">`,
)}`;
}

export const manifestRoute: Route = {
  method: "GET",
  path: MANIFEST_PATH,
  handle() {
    const manifest = {
      id: "/relay/",
      name: "Relay",
      description: "Chat, notebook and project knowledge for a team and its agents",
      start_url: HOME_PATH,
      scope: "/relay/",
      display: "standalone",
      background_color: SURFACE.light,
      theme_color: SURFACE.light,
      icons: [
        { src: assetUrl("icon.svg"), sizes: "any", type: "image/svg+xml" },
        { src: assetUrl("icon-192.png"), sizes: "192x192", type: "image/png" },
        { src: assetUrl("icon-512.png"), sizes: "512x512", type: "image/png", purpose: "any maskable" },
      ],
    };
    return Response.json(manifest, {
      headers: { "Content-Type": "application/manifest+json", "Cache-Control": "public, max-age=3600" },
    });
  },
};
