export const app = document.getElementById("app");

/** Hears an event from anything that matches the selector, now or later. */
export function on(type, selector, handle, root = document) {
  root.addEventListener(type, (event) => {
    const match = event.target.closest?.(selector);
    if (match) handle(match, event);
  });
}

/** Strings among the children become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Only for markup that the server wrote. */
export function parse(markup) {
  return element("template", { innerHTML: markup }).content.firstElementChild;
}

export function fromTemplate(id) {
  return document.importNode(document.getElementById(id).content.firstElementChild, true);
}

/** Safari ends a composition before the Enter that confirms it, and marks that key only with the code 229. */
export function isComposing(event) {
  return event.isComposing || event.keyCode === 229;
}

/** Runs `job` once, `delay` milliseconds after the first of any number of calls. */
export function soon(delay, job) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    setTimeout(() => {
      waiting = false;
      job();
    }, delay);
  };
}
