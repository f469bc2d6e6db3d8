import { element, on } from "../app/dom.js";
import { showFailure } from "../app/errors.js";
import { api } from "../app/request.js";
import { lastingToast } from "../app/toast.js";
import { upload } from "../app/upload.js";
import { announceChange } from "./sending.js";

function uploadTo(entityType, entityId, file) {
  const progress = element("progress", { ariaLabel: "Uploading" });
  const shown = lastingToast([file.name, progress]);
  return upload(file, { entityType, entityId }, progress).finally(() => shown.remove());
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

const attach = (files, { dataset }) => forEachFile(files, (file) => uploadTo("card", dataset.cardFiles, file));

on("change", "[data-card-files]", (input) => attach(takeFiles(input), input));

// A paste goes wherever the selection was left, which may be outside the card's dialog.
for (const type of ["dragover", "drop", "paste"]) {
  document.addEventListener(type, (event) => {
    const input = document.querySelector("dialog[open] [data-card-files]");
    const data = event.dataTransfer ?? event.clipboardData;
    if (!input || !data.types.includes("Files")) return;
    event.preventDefault();
    if (type !== "dragover") attach([...data.files], input);
  });
}

on("change", "[data-room-picture]", (input) => {
  const room = input.dataset.roomPicture;
  forEachFile(takeFiles(input), async (file) => {
    const { id, url, width } = await uploadTo("room", room, file);
    if (width !== null) return api("PATCH", `/rooms/${room}`, { avatarUrl: url });
    await api("DELETE", `/attachments/${id}`);
    throw new Error("Relay cannot read this picture. Choose a PNG, JPEG, WebP or GIF.");
  });
});
