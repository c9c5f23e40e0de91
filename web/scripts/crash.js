// Takes over when the wasm panics or traps. The address holds the run and storage holds the draft, so a
// reload brings both back. Where a reload would loop or lose text, the user decides instead.
(() => {
  const NOTE = "starling.crash";
  const LOOP_MILLISECONDS = 15_000;
  let crashed = false;

  /**
   * @param {string} tag
   * @param {object} properties
   * @param {...(Node | string)} children
   * @returns {HTMLElement}
   */
  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  /** @returns {{ time: number, cause?: string } | null} */
  function lastCrash() {
    try {
      return JSON.parse(sessionStorage.getItem(NOTE) ?? "null");
    } catch {
      return null;
    }
  }

  /** @param {{ time: number, cause?: string }} crash */
  function note(crash) {
    try {
      sessionStorage.setItem(NOTE, JSON.stringify(crash));
      return true;
    } catch {
      return false;
    }
  }

  /**
   * @param {string} label
   * @param {string} hash
   */
  function reopen(label, hash) {
    const onclick = () => {
      history.pushState(null, "", hash || "#/");
      location.reload();
    };
    return element("button", { onclick }, label);
  }

  /**
   * @param {string} cause
   * @param {string} text
   */
  function stop(cause, text) {
    const [route, query = ""] = location.hash.split("?");
    const fromTheStart = query.split("&").filter((pair) => !/^(steps|at)=/.test(pair)).join("&");
    const draft = element("textarea", { value: text, readOnly: true, rows: 10 });
    document.body.replaceChildren(element("main", { className: "article" },
      element("h1", {}, "Starling has stopped"),
      element("p", { role: "alert" }, `This is a fault in Starling: ${cause}`),
      element("p", {}, "The address of this page holds your protocol, and saved drafts are untouched."),
      text ? element("label", { className: "field" }, "The text in your editor, to copy", draft) : "",
      element("div", { className: "row" },
        reopen("Try again", location.hash),
        reopen("Open it from the start of the run", `${route}?${fromTheStart}`),
        reopen("Open an empty lab", "#/lab"),
      ),
    ));
  }

  /** @param {string} cause */
  function crash(cause) {
    if (crashed) return;
    crashed = true;
    console.error(cause);
    cause = cause.split("\n", 2).join(" ");
    const text = document.querySelector("textarea")?.value ?? "";
    const looping = Date.now() - (lastCrash()?.time ?? 0) < LOOP_MILLISECONDS;
    const unsaved = document.querySelector("[data-unsaved]");
    if (!looping && !unsaved && note({ time: Date.now(), cause })) location.reload();
    // Later, since the wasm is still on the stack.
    else setTimeout(() => stop(cause, text));
  }

  addEventListener("starling-panic", (event) => crash(/** @type {CustomEvent} */ (event).detail));
  // An exception that passes through the wasm leaves it as broken as a panic does.
  /** @param {unknown} error */
  function crashIfOurs(error) {
    if (error instanceof Error && error.stack?.includes("page_bg.wasm")) crash(String(error));
  }
  addEventListener("error", (event) => crashIfOurs(event.error));
  addEventListener("unhandledrejection", (event) => crashIfOurs(event.reason));

  const last = lastCrash();
  if (last?.cause) {
    note({ time: Date.now() });
    const notice = element("div", { className: "notices" }, element("div", { className: "notice", role: "alert" },
      element("p", {}, `Starling met a fault of its own and has restarted, with your protocol and draft.\n${last.cause}`),
      element("button", { className: "icon", ariaLabel: "Dismiss", onclick: () => notice.remove() }, "×"),
    ));
    document.body.append(notice);
  }
})();
