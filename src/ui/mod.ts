import type { Feature } from "../core/feature.ts";
import { type Route, redirect } from "../core/http.ts";
import { assetRoute } from "./assets.ts";
import { HOME_PATH } from "./page.ts";

export { assetUrl } from "./assets.ts";
export { cardPage, failurePage, HOME_PATH, htmlResponse, page, pageRoute } from "./page.ts";

export function ui(): Feature {
  const forward = (path: string, to: string): Route => ({ method: "GET", path, handle: () => redirect(to, {}, 302) });
  return { routes: [assetRoute, forward("/", "/relay/"), forward("/relay", "/relay/"), forward("/relay/", HOME_PATH)] };
}
