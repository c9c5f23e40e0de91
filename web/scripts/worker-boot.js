// Loads the wasm that the worker is named after. A failure is thrown from a timer, since only that reaches the page as an error.
/* global wasm_bindgen */
importScripts(`${self.name}.js`);
// @ts-expect-error -- that script defines it
wasm_bindgen({ module_or_path: `${self.name}_bg.wasm` }).catch((/** @type {unknown} */ error) =>
  setTimeout(() => {
    throw error;
  }),
);
