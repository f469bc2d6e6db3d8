import { app } from "./dom.js";

// Kept for each user, so that the next person to sign in here does not see or send it.
const PREFIX = `relay ${app.dataset.user} `;

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** With no value it forgets. Storage may be full or forbidden, and the page then works without it. */
export function remember(key, value) {
  try {
    if (value === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, JSON.stringify(value));
  } catch {}
}

export function keysUnder(start) {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(PREFIX + start))
      .map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}

document.getElementById("sign-out")?.addEventListener("submit", () => {
  for (const key of keysUnder("")) remember(key);
});
