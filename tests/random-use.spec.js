// SEED and ACTIONS set up a longer hunt.
import { spawnSync } from "node:child_process";
import { monkey } from "./support/monkey.js";
import { button, COMMAND, counts, download, expect, occupied, tab, test } from "./support/site.js";

const FIRST_SEED = Number(process.env.SEED ?? 1);
const ACTIONS = Number(process.env.ACTIONS ?? 1000);
const BETWEEN_AUDITS = 40;
/** That of the verdict beside the run, after which both the page and the command turn to the prover. */
const VERDICT_BUDGET = ["--budget=60000", "--memory=96"];

/** The table must add up to the flock that is drawn. */
function addsUp() {
  const flock = document.querySelector(".lab .flock canvas")?.ariaLabel.match(/[\d,]+/)[0].replaceAll(",", "");
  const all = [...document.querySelectorAll(".lab .bars td.count")].map((cell) => BigInt(cell.textContent.replaceAll(",", "")));
  return !flock || all.length >= 300 || (all.every((count) => count >= 0n) && all.reduce((sum, count) => sum + count, 0n) === BigInt(flock));
}

/** Has the command replay the run, and repeat the answers on show. Says how many answers it compared. */
async function audit(page) {
  await page.evaluate(() => {
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    document.querySelectorAll(".enlarge[aria-pressed=true], .notice button, .transport .task button, .play[data-playing]").forEach((each) => each.click());
  });
  await expect(page.locator(".editing[aria-busy]")).toHaveCount(0);
  const open = await page.locator(".side [role=tab][aria-selected=true]").textContent();
  await tab(page, "Files");
  const look = async () => ({
    counts: await counts(page),
    clock: await page.locator(".timeline span").textContent(),
    answers: await page.locator(".results li > p:first-child").allTextContents(),
    exact: (await page.locator(".exact-answers p").allTextContents())[0] ?? "",
  });
  const [shown, file] = [await look(), await download(page, "Run file", "run.json")];
  const settled = !shown.clock.startsWith("Replaying") && JSON.stringify(shown) === JSON.stringify(await look());
  await tab(page, open);
  if (!settled) return { runs: 0, answers: 0 };

  const command = (verb, ...words) => {
    const { stdout, stderr } = spawnSync(COMMAND, [verb, "-", ...words], { input: file, encoding: "utf8", maxBuffer: 1 << 28 });
    expect(stdout, `${stderr}\n${file}`).not.toBe("");
    return stdout;
  };
  const replayed = occupied(JSON.parse(command("run", "--json")).counts);
  if (Object.keys(replayed).length < 300) expect(shown.counts, file.toString()).toEqual(replayed);
  // The command cannot check with rules off.
  if (/"\d+ off /.test(file)) return { runs: 1, answers: 0 };
  const questions = shown.answers.filter((answer) => !answer.includes("unknown")).slice(0, 2).map((answer) => {
    const inputs = answer.split(": ")[0].split(", ").map((pair) => `--input=${pair.replace(" = ", "=").replaceAll(",", "")}`);
    return [inputs, answer];
  });
  const verdict = shown.exact.match(/ends at (.*)\. Phase diagram/);
  if (verdict) questions.push([VERDICT_BUDGET, `: ${verdict[1]}`]);
  for (const [flags, answer] of questions) expect(command("check", ...flags), file.toString()).toContain(`${answer} (`);
  return { runs: 1, answers: questions.length };
}

for (let seed = FIRST_SEED; seed < FIRST_SEED + 3; seed++) {
  test(`${ACTIONS} random actions from seed ${seed} break nothing`, async ({ page, faults }) => {
    test.setTimeout(ACTIONS * 600);
    page.on("filechooser", () => {});
    await page.goto("#/lab");
    await button(page, "Play").waitFor();
    const [act, compared] = [monkey(page, seed), { runs: 0, answers: 0 }];
    for (let action = 1; action <= ACTIONS; action++) {
      await act();
      // Setting up a wait costs several times as much as a look.
      if (!(await page.evaluate(addsUp))) await page.waitForFunction(addsUp);
      expect(faults, `after action ${action}, at ${page.url()}`).toEqual([]);
      if (action % BETWEEN_AUDITS) continue;
      await page.waitForTimeout(100);
      if (!(await page.locator(".lab").count())) continue;
      const { runs, answers } = await audit(page);
      compared.runs += runs;
      compared.answers += answers;
    }
    expect(compared.runs).toBeGreaterThan(2);
    expect(compared.answers).toBeGreaterThan(0);
  });
}
