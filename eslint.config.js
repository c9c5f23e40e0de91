import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target", "test-results"] },
  js.configs.recommended,
  { files: ["web/scripts/*.js"], languageOptions: { sourceType: "script", globals: { ...globals.browser, ...globals.serviceworker } } },
  { files: ["web/tools/*.mjs"], languageOptions: { globals: globals.node } },
  { files: ["tests/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
