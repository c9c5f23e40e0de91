import { expectAccessible } from "./support/axe.js";
import { attempt, reveal, solutions } from "./support/lessons.js";
import { button, drawer, editor, expect, prove, expectCounts, slider, status, tab, test, write } from "./support/site.js";

const SOLUTIONS = solutions();

for (const [colorScheme, viewport] of [["light", { width: 1440, height: 900 }], ["dark", { width: 1440, height: 900 }], ["light", { width: 390, height: 800 }]]) {
  test.describe(`axe finds nothing, ${colorScheme}, ${viewport.width} wide`, () => {
    test.use({ colorScheme, viewport });

    test("in the lab", async ({ page }) => {
      await page.goto("#/lab?protocol=flock-binary:7&lower=1&input=x=7&at=9");
      await drawer(page, "Rules");
      await drawer(page, "States");
      await page.getByRole("switch", { name: /^Rule/ }).first().uncheck();
      await expectAccessible(page);
      await page.goto("#/lab?protocol=system-as-printed:-x + 1 > 0, x + 1 > 0&input=x=1");
      await page.getByLabel("Inequalities").waitFor();
      await tab(page, "Check");
      await button(page, "Check").click();
      await button(page, "Load counterexample").first().click();
      await button(page, "Pause").click();
      await expectAccessible(page);
      await page.goto("#/lab?protocol=remainder:9:3");
      await expect(page.getByLabel("Modulus M")).toHaveValue("9");
      await prove(page);
      await button(page, "Save the certificate").waitFor();
      await expectAccessible(page);
      await page.goto("#/lab?protocol=flock-binary:4095&lower=1&input=x=4095&at=9000");
      await tab(page, "Protocol");
      await page.locator(".term").first().focus();
      await expectAccessible(page);
      await page.getByRole("button", { name: /^Protocol:/ }).click();
      await expectAccessible(page);
      await button(page.getByRole("dialog"), "Close").click();
      await page.goto("#/lab?protocol=flock:3&input=x=4");
      for (const name of ["Configurations", "Bounds", "Files"]) {
        await tab(page, name);
        await expectAccessible(page);
      }
      await write(page, "# note\ntitle: T\n\"q\", {1} -> b\n");
      await page.getByRole("list", { name: "Problems" }).getByRole("button").first().waitFor();
      await button(page, "Share").click();
      await expectAccessible(page);
      await page.goto("#/lab?protocol=flok:3");
      await button(page, "Dismiss").waitFor();
      await expectAccessible(page);
      await button(page, "Dismiss").click();
      await button(page, "Keyboard shortcuts").click();
      await expectAccessible(page);
    });

    test("on the other pages", async ({ page }) => {
      for (const [route, ready] of [
        ["#/", "canvas"], ["#/learn", ".lessons"], ["#/glossary", ".glossary"], ["#/learn/challenges", ".rung"], ["#/challenge?predicate=x>=2", "textarea"],
        ["#/size", "table"], ["#/nowhere", "[role=alert]"],
        ["#/phase?protocol=flock:3&trials=20", "summary"], ["#/phase?protocol=majority&input=x=0..3&input=y=0..3&trials=20", "summary"],
        ["#/learn/counting?present=1", "canvas"], ["#/lab?embed=flock", "canvas"], ["#/phase?protocol=flock:3&embed=aviary", "summary"],
      ]) {
        await page.goto(route);
        await page.locator(ready).first().click({ trial: ready !== "summary" });
        await expectAccessible(page);
      }
    });

    test("in the lessons", async ({ page }) => {
      for (const lesson of Object.keys(SOLUTIONS)) {
        await page.goto("about:blank");
        await page.goto(`#/learn/${lesson}`);
        await reveal(page);
        await expectAccessible(page);
      }
    });
  });
}

/** Reaches a control with Tab and Shift+Tab alone, and sees that nothing covers it. */
async function tabTo(locator) {
  const key = () => locator.evaluate((target) => {
    if (target === document.activeElement) return "";
    return target.compareDocumentPosition(document.activeElement) === Node.DOCUMENT_POSITION_FOLLOWING ? "Shift+Tab" : "Tab";
  });
  for (let presses = 0, next; (next = await key()); presses++) {
    expect(presses).toBeLessThan(300);
    await locator.page().keyboard.press(next);
  }
  await expect.poll(() => locator.evaluate((target) => {
    const { left, right, top, bottom } = target.getBoundingClientRect();
    return target.contains(document.elementFromPoint((left + right) / 2, (Math.max(top, 0) + Math.min(bottom, innerHeight)) / 2));
  }), { message: `${locator} is in sight` }).toBe(true);
}

async function byKeyboard(locator) {
  const [role, tag] = await locator.evaluate((target) => [target.role, target.tagName]);
  const { keyboard } = locator.page();
  if (role === "tab") {
    await tabTo(locator.locator("..").getByRole("tab", { selected: true }));
    while ((await locator.getAttribute("aria-selected")) !== "true") await keyboard.press("ArrowRight");
  } else {
    await tabTo(locator);
    if (role === "switch") await keyboard.press(" ");
    else if (["BUTTON", "A", "SUMMARY"].includes(tag)) await keyboard.press("Enter");
  }
}

const expectNoSidewaysScroll = async (page) => expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);

for (const [manner, options, press] of [
  // A window of 1280 × 900 at 200% lays out like this.
  ["by keyboard alone at 200% zoom", { viewport: { width: 640, height: 450 }, deviceScaleFactor: 2 }, byKeyboard],
  ["by touch on a phone with reduced motion", { viewport: { width: 360, height: 720 }, hasTouch: true, contextOptions: { reducedMotion: "reduce" } }, (locator) => locator.tap()],
]) {
  test.describe(manner, () => {
    test.use(options);

    for (const [lesson, [, right]] of Object.entries(SOLUTIONS)) {
      test(`lesson ${lesson}`, async ({ page }) => {
        await page.goto("#/learn");
        await press(page.locator(`main a[href="#/learn/${lesson}"]`));
        await reveal(page, press);
        await attempt(page, right, /^Solved\./, press);
        await expectNoSidewaysScroll(page);
      });
    }

    test("the lab", async ({ page }) => {
      const type = async (field, text) => {
        await press(field);
        await page.keyboard.press("ControlOrMeta+a");
        await page.keyboard.type(text);
      };
      await page.goto("#/lab?protocol=flock-binary:7");
      await type(page.getByLabel("Input x"), "6\n");
      await press(page.getByRole("switch", { name: "Lower to 2-way" }));
      await drawer(page, "Rules", press);
      for (const name of ["Add a bird", "Fire 2⁰, 2⁰ → 2¹, 0", "Transition 2⁰, 2¹ → d₁, a₂", "Step", "Back"]) await press(button(page, name));
      await expectCounts(page, { 0: 1, "2⁰": 4, "d₁": 1, "a₂": 1 });
      await press(button(page, "Guide"));
      await expect(status(page)).toHaveText(/^Stable consensus 1/);
      await press(page.getByRole("tab", { name: "Check" }));
      await press(button(page, "Check"));
      await expect(page.getByText("No fault in 9 inputs.")).toBeVisible();
      await press(page.getByRole("tab", { name: "Edit" }));
      await expect(editor(page)).not.toHaveValue("");
      await type(editor(page), "start: a = 2\na, a -> b, b");
      await expectCounts(page, { a: 2 });
      await press(button(page, "Play"));
      await expectCounts(page, { b: 2 });
      await expectNoSidewaysScroll(page);
    });
  });
}

test("with reduced motion, birds change where they stand", async ({ page }) => {
  const picturesAfterAStep = async (reducedMotion) => {
    await page.emulateMedia({ reducedMotion });
    await button(page, "Reset").click();
    return button(page, "Next change").evaluate(async (next) => {
      const pictures = new Set();
      next.click();
      for (let frame = 0; frame < 12; frame++) {
        await new Promise(requestAnimationFrame);
        if (frame > 0) pictures.add(document.querySelector(".flock canvas").toDataURL());
      }
      return pictures.size;
    });
  };
  await page.goto("#/lab");
  expect(await picturesAfterAStep("reduce")).toBe(1);
  expect(await picturesAfterAStep("no-preference")).toBeGreaterThan(1);
});

test("during play a screen reader hears of the stable consensus and little else", async ({ page }) => {
  await page.goto("#/lab?protocol=flock-leaders:3&input=x=6&seed=2");
  await slider(page, "Speed").fill("30");
  await page.evaluate(() => {
    window.heard = [];
    new MutationObserver((changes) => {
      const regions = changes.map(({ target }) => (target.closest ? target : target.parentElement)?.closest("[aria-live], [role=status], [role=alert]"));
      for (const region of new Set(regions)) if (region && region.ariaLive !== "off") window.heard.push(region.textContent);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
  });
  await button(page, "Play").click();
  await expect(status(page)).toHaveText(/^Stable consensus 1/);
  const heard = await page.evaluate(() => window.heard);
  expect(heard.length).toBeGreaterThan(0);
  expect(heard.length).toBeLessThanOrEqual(2);
  expect(heard.filter((words) => !words.startsWith("Stable consensus 1"))).toEqual([]);
});

test("on a phone no control lies under the pinned ones, wherever the lab is scrolled to", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto("#/lab?protocol=flock-binary:7&lower=1&input=x=7");
  await drawer(page, "Rules");
  const transport = page.getByRole("region", { name: "Controls" });
  for (const control of (await page.locator(".hotspot, .side .rule").all()).filter((_, index) => index % 6 === 0)) {
    const [shown, bar] = [await control.evaluate(async (target) => {
      target.scrollIntoView({ block: "end" });
      const [entry] = await new Promise((seen) => new IntersectionObserver(seen).observe(target));
      return entry.intersectionRect.bottom;
    }), await transport.boundingBox()];
    expect(shown).toBeLessThanOrEqual(bar.y + 1);
    await expect(transport).toBeInViewport({ ratio: 0.99 });
    await expectAccessible(page);
  }
});
