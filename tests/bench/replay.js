// Opens links in the lab, and prints the seconds from each run's first slice to the worker's last reply:
// one list with drawing held back, and one with every panel drawn.
import assert from "node:assert/strict";
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/browser.js";
import { serve } from "../support/server.js";
import { counts, occupied } from "../support/site.js";

const [host, browser] = await Promise.all([serve(), chromium.launch(launchOptions)]);
const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
await page.addInitScript(() => {
  window.Worker = class extends Worker {
    postMessage(message) {
      if (message[1].question.Advance) {
        window.firstSlice ??= performance.now();
        this.onmessage ??= () => (window.lastReply = performance.now());
      }
      super.postMessage(message);
    }
  };
});
await page.goto(`${host.url}#/lab`);
await page.getByRole("table").waitFor();

async function replay(run, drawing) {
  await page.evaluate(() => (location.hash = "#/lab"));
  await page.waitForTimeout(500);
  const milliseconds = await page.evaluate(async ([query, drawing]) => {
    const [frame, held] = [requestAnimationFrame, []];
    if (!drawing) window.requestAnimationFrame = (callback) => held.push(callback);
    Object.assign(window, { firstSlice: undefined, lastReply: Infinity });
    location.hash = `#/lab?${query}`;
    while (performance.now() - window.lastReply < 300) await new Promise((wake) => setTimeout(wake, 100));
    window.requestAnimationFrame = frame;
    held.forEach((callback) => frame(callback));
    await new Promise((drawn) => frame(drawn));
    return window.lastReply - window.firstSlice;
  }, [run.query, drawing]);
  assert.deepEqual(await counts(page), occupied(run.counts));
  return milliseconds / 1000;
}

const seconds = [[], []];
for (const drawing of [0, 1]) for (const run of JSON.parse(process.argv[2])) seconds[drawing].push(await replay(run, drawing));
console.log(JSON.stringify(seconds));
await browser.close();
await host.close();
