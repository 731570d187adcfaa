// Molecules on the built page, in Chromium.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/cli.js";
import { inchiOf } from "../support/molfiles.js";
import { finished } from "../support/page.js";
import { ETHANOL_PARTS } from "../support/page-files.js";
import { drop, dropPaths, resultOfCommand, saved, TINY, untilError, usePage } from "../support/page-suite.js";

const suite = usePage();

const rowsOf = (page) =>
  page.$$eval("#conformers tr", (rows) => rows.map(({ cells }) => [...cells].slice(1).map((cell) => cell.textContent)));

test("a typed SMILES gives its conformers, their SDF and a torsion's profile, as the command line does", async () => {
  const { page } = await suite.open(TINY);
  await page.fill("#smiles", "viagra");
  await page.press("#smiles", "Enter");
  await untilError(page, '"viagra" is not a SMILES');
  await page.fill("#smiles", " CCCC butane");
  await page.press("#smiles", "Enter");
  await page.waitForSelector("#formula svg");
  const result = await finished(page);
  expect(result.warnings).toEqual([]);
  expect(await page.textContent("#molecule-facts")).toMatch(/Sage.*vacuum.*300 K/);
  const rows = await rowsOf(page);
  expect(rows.map(([name, , , copies]) => [name, copies])).toEqual(
    result.conformers.map(({ name }) => [name, { t: "1", "g+": "2" }[name]]),
  );
  expect(parseFloat(rows[1][1])).toBeCloseTo(100 * result.conformers[1].population, 0);

  const records = (await saved(page, "#save-sdf")).split("$$$$\n").slice(0, -1);
  expect(records.map(inchiOf)).toEqual([inchiOf("CCCC"), inchiOf("CCCC")]);
  expect(Number(/<population>.*\n(.*)/.exec(records[1])[1])).toBeCloseTo(result.conformers[1].population, 3);
  expect((await saved(page, "#save-conformers")).trim().split("\n")).toHaveLength(3);

  await page.click("#conformers tr:nth-child(2)");
  await page.locator("#chosen-name").getByText(result.conformers[1].name, { exact: true }).waitFor();
  expect(await page.isVisible("#viewer canvas")).toBe(true);
  const methyl = result.molecule.torsions.find(({ atoms }) => atoms.slice(1, 3).includes(1)).name;
  await page.click(`#formula [aria-label$=' ${methyl}']`);
  await page.locator("#torsion svg", { hasText: `${methyl} (°)` }).waitFor();

  // It stops by itself at the same step, whatever its threads and however often it was looked at.
  const inNode = await resultOfCommand(page);
  expect([result.device, result.steps]).toEqual([inNode.device, inNode.steps]);
  expect(result.conformers[0].population).toBeCloseTo(inNode.conformers[0].population, 6);
});

test("water and a kept amide reach the run, a link restores them, and a phone shows the figures", async () => {
  const settings = { model: "CNC=O", chains: "8", steps: "20", warmup: "10", amides: "keep" };
  const { page } = await suite.open(settings, { permissions: ["clipboard-read", "clipboard-write"] });
  expect(await page.isVisible("#waiting")).toBe(true);
  await page.check("#water");
  await page.click("#find");
  const result = await finished(page);
  expect(result.molecule.solvent).toBe("water");
  expect(result.molecule.kept.map(({ kind }) => kind)).toContain("amide");
  await page.click("#copy-link");
  await page.getByText("The link is copied.").waitFor();

  const link = await page.evaluate(() => navigator.clipboard.readText());
  const { page: phone } = await suite.open(link, { viewport: { width: 360, height: 740 } });
  expect([await phone.inputValue("#smiles"), await phone.isChecked("#water")]).toEqual(["CNC=O", true]);
  await phone.click("#go");
  expect((await finished(phone)).observables.energy).toEqual(result.observables.energy);
  const rightEdges = await phone.$$eval("html, #conformers td, #averages td:nth-child(3)", (cells) =>
    cells.map((cell) => cell.getBoundingClientRect().left + cell.scrollWidth),
  );
  expect(Math.max(...rightEdges)).toBeLessThanOrEqual(360);
});

test("a dropped topology names all that it lacks, and takes a folder", async () => {
  const { page } = await suite.open(TINY);
  const { top, itp, forceField } = ETHANOL_PARTS;
  await drop(page, { "topol.top": top });
  await untilError(page, "it also needs the folder mine.ff and the file ethanol.itp");
  await page.click("#reset");
  for (const [key, text] of Object.entries({ chains: "8", steps: "20" })) await page.fill(`#field-${key}`, text);
  await page.check("#water");

  const folder = scratchFolder();
  for (const [name, text] of Object.entries({ ...forceField, "ethanol.itp": itp })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  await dropPaths(page, [join(folder, "mine.ff"), join(folder, "ethanol.itp")]);
  await page.waitForSelector("#formula svg");
  const { molecule } = await finished(page);
  expect([molecule.atoms.length, molecule.solvent]).toEqual([9, "water"]);
  expect(await page.textContent("#files")).toContain("mine.ff/ 2 includes");
});
