import { parse } from "../app/dom.js";
import { ignoreFailure, request } from "../app/request.js";

/** Fills the slots that messages hold for their links to the notebook and to project knowledge. */
export function showPreviews({ root, change }) {
  async function fill(slot) {
    const query = new URLSearchParams({ url: slot.dataset.preview });
    delete slot.dataset.preview;
    const card = await request("GET", `/relay/link-preview?${query}`).catch(ignoreFailure);
    if (card) change(() => slot.replaceWith(parse(card)));
  }

  const fillAll = () => root.querySelectorAll("[data-preview]").forEach(fill);
  root.addEventListener("changed", fillAll);
  fillAll();
}
