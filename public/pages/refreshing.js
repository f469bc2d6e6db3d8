// Parts of a page are fetched again while a person uses them, which must not take away their place.

// A morph would strip an open menu of its position.
htmx.config.morphSkip += ", :popover-open";

let opener;

document.addEventListener("htmx:before:request", ({ detail: { ctx } }) => {
  if (ctx.target?.id === "dialogs" && !ctx.sourceElement.closest("dialog")) opener = ctx.sourceElement;
});

/** A fetched dialog would go on refreshing, and may hold a secret. One that replaced another has no focus to give back. */
function discard({ target }) {
  if (!target.matches("#dialogs > dialog")) return;
  target.remove();
  if (document.activeElement === document.body) opener?.focus();
}
document.addEventListener("close", discard, true);

// When the control that had the focus leaves the page, the keyboard goes on from where it stood.
document.addEventListener("htmx:before:swap", ({ detail: { ctx } }) => {
  const item = document.activeElement.closest("li");
  if (!item || !ctx.target.contains(item)) return;
  const [before, after, list] = [item.previousElementSibling, item.nextElementSibling, item.parentElement];
  const restore = () => {
    if (document.activeElement !== document.body) return;
    const nearest = [item, after, before?.nextElementSibling, before, list].find((each) => each?.isConnected);
    nearest?.querySelector("a, button")?.focus({ preventScroll: true });
  };
  document.addEventListener("htmx:after:swap", restore, { once: true });
});
