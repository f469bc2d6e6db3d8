import { Failure } from "./request.js";

const MOST_BYTES = 25 * 1024 * 1024;

/** Resolves to the attachment. `progress` is an element, which only XMLHttpRequest can keep true. */
export function upload(file, fields, progress, signal) {
  return new Promise((resolve, reject) => {
    if (file.size > MOST_BYTES) throw new Error("It is over 25 MB.");
    const body = new FormData();
    for (const [name, value] of Object.entries({ file, ...fields })) body.set(name, value);
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded, total }) => Object.assign(progress, { max: total, value: loaded });
    request.onloadend = () => {
      if (request.status === 201) resolve(JSON.parse(request.responseText));
      else reject(new Failure(request.status, request.responseText));
    };
    signal?.addEventListener("abort", () => request.abort());
    request.open("POST", "/relay-api/attachments");
    request.send(body);
  });
}
