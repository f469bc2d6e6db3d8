import { chromium } from "playwright-core";
import { onCleanup } from "./cleanup.ts";
import { toolPath } from "./tools.ts";

export const hasBrowser = toolPath("chromium") !== undefined;

const UNWANTED = [
  // Even without a window, these start processes for every new context, which costs more than most stories do.
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"],
  // Each navigation would get a new frame, with a new compositor.
  "RenderDocument",
  // This list takes the place of Playwright's own, which keeps navigation predictable and Chromium off the network.
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "AvoidCorsURLLoaderRestartOnRedirect", "DestroyProfileOnBrowserClose"],
  ...["PaintHolding", "HttpsUpgrades", "HttpsFirstBalancedModeAutoEnable", "ThirdPartyStoragePartitioning"],
  ...[
    "OptimizationHints",
    "NetworkTimeServiceQuerying",
    "PreconnectToSearch",
    "AimEnabled",
    "LensOverlay",
    "MediaRouter",
  ],
];

let launched;

function browser() {
  if (!launched) {
    const args = ["--disable-gpu", "--disable-quic", `--disable-features=${UNWANTED.join(",")}`];
    launched = chromium.launch({ executablePath: toolPath("chromium"), args });
    onCleanup(async () => (await launched).close(), { shared: true });
  }
  return launched;
}

async function newPage(options) {
  const context = await (await browser()).newContext(options);
  context.setDefaultTimeout(90_000);
  const page = await context.newPage();
  page.problems = [];
  page.on("pageerror", (error) => page.problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && page.problems.push(message.text()));
  return page;
}

/** A page with its own cookies. `page.problems` gathers console errors and uncaught exceptions. */
export async function openPage(options = {}) {
  const page = await newPage(options);
  onCleanup(() => page.context().close());
  return page;
}

const idle = new Map();

/** As `openPage`, but the page of an earlier test with the same options is wiped and used again, which is far cheaper. */
export async function borrowPage(options) {
  const pages = idle.getOrInsert(JSON.stringify(options), []);
  const page = pages.pop() ?? (await newPage(options));
  page.problems = [];
  onCleanup(async () => {
    if (page.isClosed()) return;
    const context = page.context();
    await page.goto("about:blank");
    await Promise.all([
      page.unrouteAll({ behavior: "ignoreErrors" }),
      page.emulateMedia({ colorScheme: options.colorScheme ?? "light" }),
      page.mouse.move(0, 0),
      context.setOffline(false),
      context.clearCookies(),
    ]);
    pages.push(page);
  });
  return page;
}

/** A page signed in through a one-time link, as a person would. */
export async function signedInPage(relay, login, options = {}) {
  const page = await openPage(options);
  await page.goto(await relay.signInLink(login));
  await page.getByRole("button", { name: `Continue as ${login}` }).click();
  await page.waitForURL("**/relay/app/**");
  return page;
}
