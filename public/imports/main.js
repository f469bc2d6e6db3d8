import { element, fromTemplate } from "../app/dom.js";
import { explain } from "../app/errors.js";
import { upload } from "./upload.js";

const dropzone = document.getElementById("dropzone");
const picker = dropzone.querySelector("input");
const list = document.getElementById("imports");

// The server takes one file of a person's at a time.
let queue = Promise.resolve();
let unfinished = 0;

function add(files) {
  for (const file of files) {
    const row = fromTemplate("import-row");
    row.querySelector("[data-part=name]").textContent = file.name;
    row.querySelector("progress").ariaLabel = `Importing ${file.name}`;
    list.append(row);
    list.hidden = false;
    unfinished++;
    queue = queue.then(() => run(file, row)).then(() => unfinished--);
  }
}

async function run(file, row) {
  const [bar, status, outcome] = row.querySelectorAll("progress, [data-part=status], [data-part=outcome]");
  function show(percent, text) {
    bar.value = percent;
    status.textContent = text;
  }
  try {
    await check(file);
    const report = await upload(dropzone.dataset.url, file, {
      onSent: (percent) => show(percent, `Uploading: ${percent}%`),
      onRead: ({ percent, entries }) => show(percent, `Importing: ${percent}%, ${entries.toLocaleString()} added`),
    });
    outcome.append(...describe(report));
  } catch (failure) {
    outcome.append(element("p", { className: "notice danger" }, ...explain(failure)));
  }
  bar.remove();
  status.remove();
}

async function check(file) {
  if (file.size > Number(dropzone.dataset.limit)) {
    throw new Error("This file is too large to upload. Give it to relay import, which sends only the text.");
  }
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new Error("This cannot be read as a file. If it is a folder, zip it first.");
    });
}

function describe({ entries, summary, details, damage }) {
  const link = entries > 0 ? [" ", element("a", { href: "/relay/notebook" }, "Open the notebook")] : [];
  const items = details.map((detail) => element("li", {}, detail));
  const more = element("details", {}, element("summary", {}, "Details"), element("ul", {}, ...items));
  return [
    element("p", {}, summary, ...link),
    ...damage.map((text) => element("p", { className: "notice warning" }, text)),
    ...(items.length > 0 ? [more] : []),
  ];
}

picker.addEventListener("change", () => {
  add([...picker.files]);
  picker.value = "";
});

// Anywhere on the page, since a file dropped beside the zone would replace the page.
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  dropzone.classList.add("over");
});
document.addEventListener("dragleave", () => dropzone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  if (event.dataTransfer.files.length === 0) return;
  event.preventDefault();
  dropzone.classList.remove("over");
  add([...event.dataTransfer.files]);
});

addEventListener("beforeunload", (event) => {
  if (unfinished > 0) event.preventDefault();
});
