import { button, editor, expect, expectCounts, heading, tab, test, write } from "./support/site.js";

const GOOD = "title: Mine\na, a -> b, b\noutputs: b\nstart: a = 3\n";
const DRAFT = `${GOOD}unfinished ->`;

test.beforeEach(({ page }) => page.addInitScript(() => {
  window.threads = [];
  window.Worker = class extends Worker {
    constructor(...given) {
      super(...given);
      window.threads.push(this);
    }
  };
}));

// Each side panics, for real, on a message that it cannot read.
const panicThePage = (page) => page.evaluate(() => setTimeout(() => window.threads.forEach((thread) => thread.dispatchEvent(new MessageEvent("message", { data: "nonsense" })))));

async function openDraft(page) {
  await page.goto("#/lab");
  await write(page, GOOD);
  await expect(page).toHaveURL(/text=/);
  await editor(page).fill(DRAFT);
}

test("after a panic the page says so and comes back with the protocol and draft; after a second it asks", async ({ page, faults }) => {
  await page.clock.setFixedTime(new Date("2030-01-01"));
  await openDraft(page);
  await button(page, "Next change").click();
  await expect(page).toHaveURL(/at=1/);
  const intact = async () => {
    await expect(heading(page)).toHaveText("Mine");
    await expect(editor(page)).toHaveValue(DRAFT);
  };
  await panicThePage(page);
  await expect(page.getByRole("alert")).toContainText(/has restarted.*panicked/s);
  await intact();
  await expectCounts(page, { a: 1, b: 2 });

  await expect(page.getByRole("list", { name: "Problems" })).toContainText("line 5");
  await panicThePage(page);
  await expect(heading(page)).toHaveText("Starling has stopped");
  await button(page, "Open it from the start of the run").click();
  await intact();
  await expectCounts(page, { a: 3 });
  expect(faults.splice(0)[0]).toContain("panicked");
});

test("a panic does not reload over a draft that could not be saved", async ({ page, faults }) => {
  await page.addInitScript(() => Object.defineProperty(window, "localStorage", { value: null }));
  await openDraft(page);
  await panicThePage(page);
  await expect(page.getByLabel("The text in your editor")).toHaveValue(DRAFT);
  await button(page, "Try again").click();
  await expect(heading(page)).toHaveText("Mine");
  expect(faults.splice(0)[0]).toContain("panicked");
});

/** Sends nonsense in place of the next question of this kind. */
const killWorkerAtNext = (page, question) => page.evaluate((question) => {
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message) {
    if (!message[1].question[question]) return post.call(this, message);
    Worker.prototype.postMessage = post;
    post.call(this, "nonsense");
  };
}, question);

test("when a worker dies the page says so, and the next try works", async ({ page, faults }) => {
  await openDraft(page);
  await tab(page, "Check");
  await killWorkerAtNext(page, "Check");
  await button(page, "Check").click();
  await expect(page.getByText(/The background worker stopped.*try again/s)).toBeVisible();
  await button(page, "Check").click();
  await expect(page.getByText("9 faults in 24 inputs.")).toBeVisible();
  await tab(page, "Edit");
  await expect(editor(page)).toHaveValue(DRAFT);
  expect(faults.splice(0).filter((fault) => !fault.includes("panicked"))).toEqual([]);
});

test("when the worker dies while it draws the graph, the panel says so", async ({ page, faults }) => {
  await page.goto("#/lab?protocol=flock:3&input=x=4");
  await killWorkerAtNext(page, "NearbyGraph");
  await tab(page, "Configurations");
  await expect(page.getByRole("alert").filter({ hasText: "The background worker stopped" })).toBeVisible();
  await button(page, "Next change").click();
  await expect(page.getByRole("group", { name: "Configuration graph" })).toBeVisible();
  expect(faults.splice(0).filter((fault) => !fault.includes("panicked"))).toEqual([]);
});
