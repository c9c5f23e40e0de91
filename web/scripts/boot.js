// Starts the wasm, and speaks for it when it cannot. A classic script, because browsers refuse modules
// from file: addresses, and that case needs its message most.
(() => {
  const app = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src).href;
  document.documentElement.dataset.app = app;
  // Trunk's output is one flat folder, with neither a version to keep offline nor licence notices.
  const isVersioned = app !== new URL(".", location.href).href;
  if (isVersioned) document.documentElement.dataset.notices = `${app}notices.txt`;

  /** @param {string} message */
  function explain(message) {
    const line = document.getElementById("splash-message");
    if (line) line.textContent = message;
  }

  async function start() {
    // Canvases do not repaint when a font arrives, so it has to be there first.
    const font = document.fonts.load("1em Inter").catch(() => []);
    const wasm = fetch(`${app}page_bg.wasm`);
    const [page] = await Promise.all([import(`${app}page.js`), font]);
    await page.default({ module_or_path: wasm });
  }

  /** Browsers allow this only over HTTPS or on the same machine. Elsewhere the site simply needs its host. */
  async function keepForOffline() {
    if (isVersioned) await navigator.serviceWorker.register("offline.js");
  }

  if (location.protocol === "file:") {
    explain("Browsers do not run WebAssembly from a page opened as a file. Put this folder on a web server, or run “python3 -m http.server --bind 127.0.0.1” in it and open the address that it prints.");
  } else if (typeof WebAssembly !== "object") {
    explain("Starling needs WebAssembly, which is switched off in this browser. Allow it for this page (a lockdown or enhanced security mode may be the cause), or try another browser.");
  } else {
    start().then(
      () => keepForOffline().catch(() => {}),
      (error) => explain(`Starling could not start (${error}). Reload the page to try again.`),
    );
  }
})();
