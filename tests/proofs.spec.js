import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { init, killThreads } from "z3-solver";
import { ROOT } from "./support/server.js";
import { button, download, drawer, enter, expect, expectCounts, proof, prove, starling, tab, test, write } from "./support/site.js";

const step = (page, words) => page.locator(".case li", { hasText: words }).first();

async function switchRule(page, name) {
  await tab(page, "Protocol");
  await drawer(page, "Rules");
  await page.getByRole("switch", { name }).click();
  await tab(page, "Check");
}

test("a proof points into the panels, shows its invariants live, plays its moves, and saves a certificate", async ({ page }, info) => {
  await page.goto("#/lab?protocol=majority&input=x=5&input=y=3");
  await prove(page);
  await expect(proof(page)).toHaveText(/^Proved/);
  await step(page, "#x − #y never changes").hover();
  await expect(page.locator(".counts tr[data-lit]")).toHaveText([/^x/, /^y/]);
  await expect(step(page, "never rises")).toContainText("now 5");
  await button(step(page, "tie (x̄, ȳ → x̄, x̄)"), "Play this move").click();
  await expectCounts(page, { x: 4, y: 2, x̄: 2 });
  await expect(step(page, "never rises")).toContainText("now 4");
  await expect(step(page, "#x − #y never changes")).toContainText("now 2");
  writeFileSync(info.outputPath("certificate.json"), await download(page, "Save the certificate"));
  expect(starling("prove", "majority", "--verify", info.outputPath("certificate.json"))).toEqual([{ result: "proved" }]);
});

test("switching a rule off turns a proof into the smallest flock that breaks, which plays", async ({ page }) => {
  await page.goto("#/lab?protocol=majority");
  await prove(page);
  await expect(proof(page)).toHaveText(/^Proved/);
  await switchRule(page, /x̄, ȳ → x̄, x̄/);
  await expect(proof(page)).toHaveText(/^Refuted: for x = 1, y = 1 the answer should be 1/);
  await enter(page, "Assuming (optional)", "x != y");
  await prove(page);
  await expect(proof(page)).toHaveText(/^Proved: on every input with x != y/);
  await enter(page, "Assuming (optional)", "z > 1");
  await prove(page);
  await expect(page.getByText(/^The assumption: .*“z”/)).toBeVisible();

  await page.goto("#/lab?protocol=flock-binary:13&lower=1");
  await prove(page);
  await expect(page.getByText("simulation lemma")).toBeVisible();
  await switchRule(page, /2¹, 0 → 2⁰, 2⁰/);
  await expect(proof(page)).toHaveText(/^Refuted: for x = 14 /);
  await button(page, "Load the flock that breaks").click();
  await expect(page.getByRole("alert")).toContainText("should be 1");
});

test("a proof can be cancelled, long lists fold, an unknown says why, and names stay text", async ({ page }) => {
  await page.goto("#/lab?protocol=system:x > y, y > z, z > 2");
  await prove(page);
  await expect(page.getByText(/of the budget spent/)).toBeVisible();
  await button(page, "Cancel").click();
  await expect(proof(page)).toHaveText("");
  await page.goto("#/lab?protocol=remainder:10:3");
  await expect(page.getByLabel("Modulus M")).toHaveValue("10");
  await prove(page);
  await expect(step(page, "inform (9, yes")).toHaveCount(0);
  await drawer(page, "\\d+ more");
  await expect(step(page, "inform (9, yes")).toBeVisible();
  await page.goto("#/lab?protocol=flock:360&input=x=2");
  await expect(page.getByLabel("Threshold N")).toHaveValue("360");
  await prove(page);
  await expect(proof(page)).toHaveText(/^Unknown: .*60,000 rules/);
  await page.goto("#/lab?protocol=broadcast");
  await write(page, 'inputs: x = "<b>", y\noutputs: "<b>"\npredicate: x > 0\n"<b>", y -> "<b>", "<b>"\n');
  await expect(page.locator(".counts")).toContainText("<b>");
  await prove(page);
  await expect(step(page, "#<b>")).toBeVisible();
});

test("the prover settles an input whose search runs out of budget", async ({ page }) => {
  await page.goto("#/lab?protocol=system:x > y, y > 2&input=x=5&input=y=3");
  await expect(page.locator(".exact-answers")).toContainText("Every fair run ends at 1");
});

test("Z3 finds no solution to any exported obligation, but finds one without the dissenter", async () => {
  const info = test.info();
  const { Z3, em } = await init();
  // Text that is handed to one of Z3's asynchronous calls can be overwritten before it is read.
  const solve = async (script) => {
    const context = Z3.mk_context(Z3.mk_config());
    const solver = Z3.mk_solver(context);
    Z3.solver_inc_ref(context, solver);
    Z3.solver_from_string(context, solver, script);
    expect(Z3.get_error_code(context)).toBe(0);
    return ["unsat", "unknown", "sat"][1 + (await Z3.solver_check(context, solver))];
  };
  const family = (name) => join(ROOT, "crates/prover/tests/families", `${name}.pp`);
  const protocols = ["majority", "remainder:5:2", "flock:9", "flock-binary:60", "flock-loglog:1", "linear:2x - 3y + 1 > 0", family("tower"), family("restless-majority")];
  for (const [number, protocol] of protocols.entries()) {
    const folder = info.outputPath(String(number));
    mkdirSync(folder);
    expect(starling("prove", protocol, "--smt", folder)).toEqual([{ result: "proved" }]);
    const scripts = readdirSync(folder).map((file) => readFileSync(join(folder, file), "utf8"));
    expect(scripts.length).toBeGreaterThanOrEqual(2);
        const relaxed = [];
    for (const script of scripts) {
      expect(await solve(script), protocol).toBe("unsat");
      relaxed.push(await solve(script.replace(/.*\n\(check-sat\)/, "(check-sat)")));
    }
    expect(relaxed, protocol).toContain("sat");
}
  await killThreads(em);
});
