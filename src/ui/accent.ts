import { RelayError } from "../core/errors.ts";
import { type Content, html } from "../core/html.ts";
import type { Route } from "../core/http.ts";
import { ASSET_ROOT } from "./assets.ts";

const PATH = `${ASSET_ROOT}/accent.css`;

export interface Accent {
  accentColor: string | null;
  accentColorDark: string | null;
}

/** A style sheet, since the content security policy allows no inline style. One colour serves both themes. */
export function accentStyles({ accentColor, accentColorDark }: Accent): Content {
  const light = accentColor ?? accentColorDark;
  if (light === null) return;
  const query = new URLSearchParams({ light, dark: accentColorDark ?? light });
  return html`<link rel="stylesheet" id="accent" href="${PATH}?${query.toString()}">`;
}

export const accentRoute: Route = {
  method: "GET",
  path: PATH,
  handle({ url }) {
    const [light, dark] = ["light", "dark"].map((name) => {
      const color = url.searchParams.get(name) ?? "";
      if (/^#([\da-f]{3}){1,2}$/i.test(color)) return color;
      throw new RelayError("INVALID_INPUT", `${name} must be a colour such as #4f56d3.`);
    });
    // The hue is the owner's. Lightness is held where text in that colour can still be read.
    const accent = `light-dark(oklch(from ${light} min(l, 0.48) c h), oklch(from ${dark} max(l, 0.78) min(c, 0.14) h))`;
    return new Response(`@supports (color: oklch(from red l c h)) { :root { --accent: ${accent}; } }`, {
      headers: { "Content-Type": "text/css", "Cache-Control": "public, max-age=86400" },
    });
  },
};
