// Cuts Inter down to the characters that the site uses, and writes it with its style sheet into a folder.
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
// @ts-expect-error -- the package has no type declarations
import subsetFont from "subset-font";

/** Latin-1, the macron of x̄ and ȳ, punctuation, and super- and subscripts. */
const RANGES = [[0x20, 0x7e], [0xa0, 0xff], [0x233, 0x233], [0x304, 0x304], [0x2010, 0x2026], [0x2070, 0x208e]];
const SIGNS = "′←↑→↔↦−∞≈≠≡≤≥√✓✗Ωαβπⁱⁿᵢⱼₖₙ";

const spanned = RANGES.flatMap(([low, high]) => Array.from({ length: high - low + 1 }, (_, i) => low + i));
const font = await readFile("node_modules/inter-ui/variable/InterVariable.woff2");
const subset = await subsetFont(font, String.fromCodePoint(...spanned) + SIGNS, {
  targetFormat: "woff2",
  variationAxes: { opsz: 14, wght: { min: 400, max: 700, default: 400 } },
  keepFeatures: ["kern", "mark", "ccmp", "tnum"],
});
await writeFile(join(process.argv[2], "inter.woff2"), subset);
await writeFile(join(process.argv[2], "font.css"),
  '@font-face { font-family: Inter; src: url("inter.woff2") format("woff2"); font-weight: 400 700; font-display: swap; }\n');
