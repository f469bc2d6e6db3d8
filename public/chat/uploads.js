// Files go up as drafts as soon as they are chosen, pasted or dropped, and the message then names them.

import { fromTemplate } from "../app/dom.js";
import { clearFailure, showFailure } from "../app/errors.js";
import { api, ignoreFailure } from "../app/request.js";
import { upload } from "../app/upload.js";

const MOST_FILES = 20;

export function createUploads(form, onChange) {
  const list = form.querySelector(".uploads");
  const chooser = form.querySelector("input[type=file]");
  const zone = form.parentElement;
  /** By its row, each file as the server knows it, or nothing while it is on its way. */
  const rows = new Map();
  const files = () => [...rows.values()].filter(Boolean);

  function addRow(name, file, cancel) {
    const row = list.appendChild(fromTemplate("upload"));
    row.querySelector("bdi").textContent = name;
    row.querySelector("progress").hidden = file !== undefined;
    row.querySelector("button").ariaLabel = `Remove ${name}`;
    row.querySelector("button").addEventListener("click", () => {
      if (rows.get(row)) api("DELETE", `/attachments/${rows.get(row).id}`).catch(ignoreFailure);
      cancel?.();
      removeRow(row);
      form.querySelector("textarea").focus();
      onChange({ failed: true });
    });
    rows.set(row, file);
    list.hidden = false;
    return row;
  }

  function removeRow(row) {
    rows.delete(row);
    row.remove();
    list.hidden = rows.size === 0;
  }

  function fail(name, { message, status }) {
    showFailure({ message: `${name} was not attached. ${message}`, status }, form);
    onChange({ failed: true });
  }

  async function attach(file) {
    if (rows.size >= MOST_FILES) return fail(file.name, { message: `A message holds ${MOST_FILES} files.` });
    const removal = new AbortController();
    const row = addRow(file.name, undefined, () => removal.abort());
    const progress = row.querySelector("progress");
    try {
      const { id, filename } = await upload(file, { entityType: "draft" }, progress, removal.signal);
      rows.set(row, { id, filename });
      progress.hidden = true;
      onChange();
    } catch (failure) {
      removeRow(row);
      if (!removal.signal.aborted) fail(file.name, failure);
    }
  }

  function uploadAll(chosen) {
    clearFailure(form);
    for (const file of chosen) attach(file);
    form.querySelector("textarea").focus();
  }

  form.querySelector("[data-attaches]").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    uploadAll(chooser.files);
    chooser.value = "";
  });
  form.addEventListener("paste", (event) => {
    const { files: pasted, types } = event.clipboardData;
    // Spreadsheets and word processors put a picture beside the text that they copy.
    if (pasted.length === 0 || (types.includes("text/plain") && types.includes("text/html"))) return;
    event.preventDefault();
    uploadAll(pasted);
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("dropping", type === "dragover");
      if (type === "drop") uploadAll(event.dataTransfer.files);
    });
  }

  return {
    files,
    isBusy: () => files().length < rows.size,
    restore(kept) {
      for (const file of kept) addRow(file.filename, file);
    },
    takeAll() {
      const taken = files();
      for (const row of rows.keys()) removeRow(row);
      return taken;
    },
  };
}
