// Files go up as drafts as soon as they are chosen, pasted or dropped, and the message then names them.
import { fromTemplate } from "../app/dom.js";
import { clearFailure, showFailure } from "../app/errors.js";
import { api, Failure, ignoreFailure } from "../app/request.js";

const MOST_FILES = 20;
const MOST_BYTES = 25 * 1024 * 1024;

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

  function upload(file) {
    if (file.size > MOST_BYTES) return fail(file.name, { message: "It is over 25 MB." });
    if (rows.size >= MOST_FILES) return fail(file.name, { message: `A message holds ${MOST_FILES} files.` });
    // Unlike fetch, this tells how far an upload has come.
    const request = new XMLHttpRequest();
    const row = addRow(file.name, undefined, () => request.abort());
    const progress = row.querySelector("progress");
    request.upload.onprogress = ({ loaded, total }) => Object.assign(progress, { max: total, value: loaded });
    request.onload = request.onerror = () => {
      if (request.status !== 201) {
        removeRow(row);
        return fail(file.name, new Failure(request.status, request.responseText));
      }
      const { id, filename } = JSON.parse(request.responseText);
      rows.set(row, { id, filename });
      progress.hidden = true;
      onChange();
    };
    const body = new FormData();
    body.set("file", file);
    body.set("entityType", "draft");
    request.open("POST", "/relay-api/attachments");
    request.send(body);
  }

  function uploadAll(chosen) {
    clearFailure(form);
    for (const file of chosen) upload(file);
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
