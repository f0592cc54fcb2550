// Tells the server which address the page is at, and what kind of screen it is on.
const narrow = matchMedia("(max-width: 760px)"); // as in screen.css
const touch = matchMedia("(any-pointer: coarse)");

function report() {
  emitEvent("arrived", { address: location.pathname, narrow: narrow.matches, touch: touch.matches });
}

function go(address) {
  if (address !== location.pathname) history.pushState(null, "", address);
  scrollTo(0, 0);
  report();
}

function bringIntoView(id, block) {
  // The element, and any Markdown above it, has yet to be drawn.
  setTimeout(() => getHtmlElement(id)?.scrollIntoView({ block }), 100);
}

addEventListener("popstate", report);
narrow.addEventListener("change", report);
addEventListener("click", (event) => {
  const link = event.target.closest("a.inward");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)) {
    event.preventDefault();
    go(link.pathname);
  }
});
