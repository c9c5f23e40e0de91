// Opens links in the lab, and prints the seconds from each run's first slice to its last, drawing included.
import assert from "node:assert/strict";
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/browser.js";
import { serve } from "../support/server.js";
import { counts, occupied } from "../support/site.js";

const [host, browser] = await Promise.all([serve(), chromium.launch(launchOptions)]);
const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
await page.addInitScript(() => {
  window.Worker = class extends Worker {
    constructor(address) {
      super(address);
      this.addEventListener("message", ({ data }) => {
        if (data?.[1].Sliced?.stop) window.arrive(performance.now() - window.firstSlice);
      });
    }
    postMessage(message) {
      if (message[1].job.Slice) window.firstSlice ??= performance.now();
      super.postMessage(message);
    }
  };
});
await page.goto(`${host.url}#/lab`);
await page.getByRole("table").waitFor();

const seconds = [];
for (const run of JSON.parse(process.argv[2])) {
  const milliseconds = await page.evaluate((query) => new Promise((arrive) => {
    Object.assign(window, { arrive, firstSlice: undefined });
    location.hash = `#/lab?${query}`;
  }), run.query);
  seconds.push(milliseconds / 1000);
  await page.waitForTimeout(1000);
  assert.deepEqual(await counts(page), occupied(run.counts));
}
console.log(JSON.stringify(seconds));
await browser.close();
host.close();
