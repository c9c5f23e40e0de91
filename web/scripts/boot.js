// Starts the wasm, and speaks for it when it cannot. A classic script, because browsers refuse modules
// from file: addresses, and that case needs its message most.
(() => {
  const app = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src).href;
  document.documentElement.dataset.app = app;

  /** @param {string} message */
  function explain(message) {
    const line = document.getElementById("splash-message");
    if (line) line.textContent = message;
  }

  addEventListener("starling-panic", (event) => console.error(/** @type {CustomEvent} */ (event).detail), { once: true });

  async function start() {
    // Canvases do not repaint when a font arrives, so it has to be there first.
    const font = document.fonts.load("1em Inter").catch(() => []);
    const wasm = fetch(`${app}page_bg.wasm`);
    const [page] = await Promise.all([import(`${app}page.js`), font]);
    await page.default({ module_or_path: wasm });
  }

  start().catch((error) => explain(`Starling could not start (${error}). Reload the page to try again.`));
})();
