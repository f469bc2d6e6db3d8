// On a narrow screen the current tab may lie beyond the edge.
for (const tab of document.querySelectorAll(":is(.tabs, .pills) > [aria-current]")) {
  const row = tab.parentElement;
  row.scrollLeft += tab.getBoundingClientRect().right + tab.offsetWidth / 2 - row.getBoundingClientRect().right;
}
