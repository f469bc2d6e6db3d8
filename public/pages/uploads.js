import { on } from "../app/dom.js";
import { showFailure } from "../app/errors.js";
import { api, Failure } from "../app/request.js";
import { toast } from "../app/toast.js";
import { announceChange } from "./sending.js";

async function upload(file, entityType, entityId) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ file, entityType, entityId })) body.set(name, value);
  toast(`Uploading ${file.name}…`);
  const response = await fetch("/relay-api/attachments", { method: "POST", body }).catch(() => {
    throw new Failure(0);
  });
  if (!response.ok) throw new Failure(response.status, await response.text());
  return response.json();
}

/** One file's failure does not stop the rest. */
async function forEachFile(files, handle) {
  for (const file of files) {
    await handle(file).then(announceChange, ({ message, status }) =>
      showFailure({ message: `${file.name}: ${message}`, status }),
    );
  }
}

/** Empties the input, so that the same file can be chosen again. */
function takeFiles(input) {
  const files = [...input.files];
  input.value = "";
  return files;
}

const attach = (files, { dataset }) => forEachFile(files, (file) => upload(file, "card", dataset.cardFiles));

on("change", "[data-card-files]", (input) => attach(takeFiles(input), input));

const OPEN_CARD = "dialog:has([data-card-files])";
on("dragover", OPEN_CARD, (_dialog, event) => event.preventDefault());
for (const type of ["drop", "paste"]) {
  on(type, OPEN_CARD, (dialog, event) => {
    event.preventDefault();
    attach([...(event.dataTransfer ?? event.clipboardData).files], dialog.querySelector("[data-card-files]"));
  });
}

on("change", "[data-room-picture]", (input) => {
  const room = input.dataset.roomPicture;
  forEachFile(takeFiles(input), async (file) => {
    const { id, url, width } = await upload(file, "room", room);
    if (width !== null) return api("PATCH", `/rooms/${room}`, { avatarUrl: url });
    await api("DELETE", `/attachments/${id}`);
    throw new Error("Relay cannot read this picture. Choose a PNG, JPEG, WebP or GIF.");
  });
});
