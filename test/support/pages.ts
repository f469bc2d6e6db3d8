import { expect } from "bun:test";
import { borrowPage, openPage } from "./browser.ts";
import { onCleanup } from "./cleanup.ts";
import { eventually } from "./wait.ts";

export const DESK = { viewport: { width: 1440, height: 900 } };
export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };

/** What Chromium itself logs when a request is refused or the network is down. */
export const FAILED_REQUESTS = /^Failed to load resource|^WebSocket connection to|^htmx: htmx:error: Failed to fetch/;

const SERIOUS = ["serious", "critical"];

/**
 * Opens `path` signed in as `login`. A console error, an uncaught exception or a request to another host fails the
 * test, unless it matches `allow`. Other options are Playwright's, for the browser context.
 */
export async function visit(relay, login, path, { allow, ...options } = {}) {
  // Only the usual screens are asked for often enough to be worth keeping.
  const isUsual = Object.keys(options).every((name) => options[name] === PHONE[name]);
  const page = await (isUsual ? borrowPage : openPage)({ ...DESK, locale: "en-US", ...options });
  function noteOtherHost(request) {
    if (new URL(request.url()).origin !== relay.url) page.problems.push(`Asked another host for ${request.url()}`);
  }
  page.on("request", noteOtherHost);
  onCleanup(() => {
    page.off("request", noteOtherHost);
    expect(page.problems.filter((problem) => !allow?.test(problem))).toEqual([]);
  });
  if (await page.evaluate("!window.flashes")) await page.addInitScript(noteFlashes);
  await signIn(page, relay, login);
  await page.goto(relay.url + path);
  return page;
}

/** Runs in the page. A toast or "is typing" lasts a few seconds, which a test on a busy machine could sleep through. */
function noteFlashes() {
  window.flashes = [];
  new MutationObserver((records) => {
    for (const { target, addedNodes } of records) {
      if (target.matches?.("#toasts, .typing")) window.flashes.push(...[...addedNodes].map((node) => node.textContent));
    }
  }).observe(document, { childList: true, subtree: true });
}

/** Waits until a toast or a typing line has said this, and forgets what was said so far. */
export async function flashed(page, text) {
  await eventually(async () => {
    expect((await page.evaluate("window.flashes")).join("\n")).toMatch(text);
    return true;
  });
  await page.evaluate("window.flashes = []");
}

/** Gives the page's browser a new session. */
export async function signIn(page, relay, login) {
  const [name, value] = (await relay.cookie(login)).split("=");
  await page.context().addCookies([{ name, value, url: relay.url }]);
}

/** Fails on any serious or critical finding of axe, or of the rules named in `only`. */
export async function expectAccessible(page, only = undefined) {
  // Evaluated through the debugger, which the page's content security policy does not bind.
  if (await page.evaluate("!window.axe")) {
    await page.evaluate(await Bun.file(Bun.resolveSync("axe-core/axe.min.js", import.meta.dir)).text());
  }
  const { violations } = await page.evaluate(async (runOnly) => {
    const { violations } = await window.axe.run({ resultTypes: ["violations"], preload: false, runOnly });
    return { violations };
  }, only);
  const findings = violations
    .filter(({ impact }) => SERIOUS.includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
  expect(findings).toEqual([]);
}
