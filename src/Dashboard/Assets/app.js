// What must work in the browser itself: the theme, the keyboard, and noticing that the server is back.
(() => {
  "use strict";
  const root = document.documentElement;
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const themeKey = "fleettwin.theme";
  const retryMs = 3000;

  function applyTheme() {
    root.dataset.theme = localStorage.getItem(themeKey) ?? (systemDark.matches ? "dark" : "light");
    document.dispatchEvent(new Event("themechange"));
  }

  const actions = {
    skip: () => document.querySelector("main").focus(),
    theme() {
      localStorage.setItem(themeKey, root.dataset.theme === "dark" ? "light" : "dark");
      applyTheme();
    },
  };

  // A heat map is one stop for the Tab key, and the arrow keys move within it.
  function moveInHeatMap(event) {
    const map = event.target.closest?.(".heat-map");
    if (!map || event.altKey || event.ctrlKey || event.metaKey) return;
    const tiles = [...map.children];
    const columns = getComputedStyle(map).gridTemplateColumns.split(" ").length;
    const at = tiles.indexOf(event.target);
    const next = tiles[{ ArrowLeft: at - 1, ArrowRight: at + 1, ArrowUp: at - columns, ArrowDown: at + columns, Home: 0, End: tiles.length - 1 }[event.key]];
    if (next) {
      event.preventDefault();
      tiles.forEach(tile => (tile.tabIndex = tile === next ? 0 : -1));
      next.focus();
    }
  }

  // A live list that changes its order moves its rows, and a browser drops the focus of whatever is moved.
  function keepFocusInMovedRows() {
    let focused = null;
    document.addEventListener("focusin", event => (focused = event.target));
    document.addEventListener("focusout", () => setTimeout(() => (focused = document.activeElement)));
    new MutationObserver(changes => {
      const lost = focused?.isConnected && document.activeElement === document.body;
      if (lost && changes.some(change => [...change.addedNodes].some(node => node.contains(focused)))) {
        focused.focus({ preventScroll: true });
      }
    }).observe(root, { childList: true, subtree: true });
  }

  // A restarted server does not know this page any more, and a screen on a wall has nobody to reload it.
  async function reloadOnceServed() {
    const answer = await fetch("healthz").catch(() => null);
    if (answer?.ok) location.reload();
    else setTimeout(reloadOnceServed, retryMs);
  }

  window.fleetTwin = {
    reportVisibility(updates) {
      document.addEventListener("visibilitychange", () => updates.invokeMethodAsync("SetVisible", !document.hidden).catch(() => {}));
    },
  };

  applyTheme();
  keepFocusInMovedRows();
  systemDark.addEventListener("change", applyTheme);
  document.addEventListener("keydown", moveInHeatMap);
  document.addEventListener("click", event => actions[event.target.closest("[data-action]")?.dataset.action]?.());
  document.addEventListener("components-reconnect-state-changed", event => {
    if (["failed", "rejected", "resume-failed"].includes(event.detail.state)) reloadOnceServed();
  }, true);
})();
