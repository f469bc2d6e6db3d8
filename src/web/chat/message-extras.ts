import type { Attachment } from "../../attachments/mod.ts";
import type { Message } from "../../chat/mod.ts";
import { KILOBYTE, MEGABYTE } from "../../core/body.ts";
import { type Content, type Html, html } from "../../core/html.ts";
import { icon } from "../../ui/mod.ts";

const LARGEST_PICTURE = { width: 420, height: 300 };

export function attachmentList(attachments: readonly Attachment[]): Content {
  return attachments.map((file) =>
    file.width && file.height ? picture(file, file.width, file.height) : download(file),
  );
}

/** Its size is stated, so that nothing moves when it loads. */
function picture({ url, filename }: Attachment, width: number, height: number): Html {
  const scale = Math.min(1, LARGEST_PICTURE.width / width, LARGEST_PICTURE.height / height);
  return html`<a class="picture" href="${url}" target="_blank"><img src="${url}" alt="${filename}" loading="lazy"
    width="${Math.ceil(width * scale)}" height="${Math.ceil(height * scale)}"></a>`;
}

function download({ url, filename, size }: Attachment): Html {
  const amount = size < MEGABYTE ? `${Math.ceil(size / KILOBYTE)} KB` : `${(size / MEGABYTE).toFixed(1)} MB`;
  return html`<a class="file" href="${url}" download>${icon("file")}<bdi class="truncate">${filename}</bdi>
    <span class="hint">${amount}</span></a>`;
}

export function messageFooter({ button, reactions, replyCount }: Message): Content {
  return [
    button &&
      html`<button type="button" class="button small" data-does="press" data-path="${button.path}">${button.label}</button>`,
    reactions.map(
      ({ emoji, count, logins }) =>
        html`<button type="button" class="reaction" data-does="react" data-emoji="${emoji}"
          title="${logins.join(", ")}">${emoji} <span>${count}</span></button>`,
    ),
    replyCount > 0 &&
      html`<button type="button" class="replies" data-does="thread">${icon("chat")}${replyCount} ${replyCount === 1 ? "reply" : "replies"}</button>`,
  ];
}
