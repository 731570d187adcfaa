// What the page does with bad input, and with a browser or a GPU that lets it down.
import { deflateRawSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { finished, fragmentOf, launchChromium, untilState, untilSteps } from "../support/page.js";
import {
  drop,
  editorText,
  setField,
  TINY,
  typeModel,
  untilError,
  untilModel,
  usePage,
  watchGpu,
} from "../support/page-suite.js";
import { expectAgreement } from "../support/statistics.js";

const suite = usePage();

const MODEL = "name: mine\nslow: { x: {} }\npotential: x^2 / 2\nfreeEnergy: x^2 / 2";
const packed = (files) => deflateRawSync(JSON.stringify(files)).toString("base64url");
const linkTo = (content, settings) => ({
  ...TINY,
  ...settings,
  model: "m.yaml",
  files: packed([{ name: "m.yaml", content }]),
});
const follow = (page, link) =>
  page.evaluate((hash) => void (location.hash = hash), typeof link === "string" ? link : fragmentOf(link));

test("without WebGPU the page says how to get it, and runs on the CPU", async () => {
  const browser = await launchChromium({ webgpu: false });
  onTestFinished(() => browser.close());
  const { page } = await suite.open({ ...TINY, chains: "256", steps: "200" }, { browser });
  const result = await finished(page);
  expect(result.device.backend).toBe("cpu");
  expectAgreement(result.observables.theta, Math.PI / 2);
  expect(await page.innerText("#no-webgpu:visible")).toContain("chrome://gpu");
  expect(await page.textContent("#device")).toContain("CPU");
});

test("a lost device is replaced with a note, and one that cannot be gives an error", async () => {
  const { page } = await suite.open(linkTo(MODEL, { steps: "1e9" }));
  const worker = await watchGpu(page);
  const lose = () => worker.evaluate(() => [...self.live.devices].forEach((device) => device.destroy()));
  await page.click("#go");
  await untilSteps(page, 1);
  await lose();
  await page.locator("#remarks", { hasText: "device was lost and replaced" }).waitFor();
  expect(await page.evaluate(() => window.mmMcmc.state)).toBe("running");

  await worker.evaluate(() => void (navigator.gpu.requestAdapter = async () => null));
  await lose();
  await untilError(page, "No WebGPU adapter");
  expect(await editorText(page)).toBe(MODEL);
  await worker.evaluate(() => delete navigator.gpu.requestAdapter);
  await page.fill("#field-steps", "20");
  await page.click("#go");
  expect(await finished(page)).toMatchObject({ steps: 20, device: { backend: "webgpu" } });
});

test("a bad model is marked at its line, and its text outlasts wrong files, broken links and other models", async () => {
  const { page } = await suite.open(TINY);
  const text = MODEL.replace("x^2 / 2", "y^2 / 2");
  await typeModel(page, text);
  await page.click("#run-edited");
  await untilError(page, /three-atom\.yaml:3:.*potential.*"y"/);
  expect(await page.locator(".cm-line:has(.cm-lintRange-error)").textContent()).toBe("potential: y^2 / 2");

  const wrongFiles = [
    [{ "paper.docx": "words" }, "paper.docx: the page cannot use this kind of file"],
    [{ "model.yaml": [137, 80, 78, 71, 0, 0, 0, 13] }, "model.yaml: this is not a text file"],
    [{ "a.yaml": MODEL, "b.top": "" }, "one model file at a time"],
    [{ "shape.gro": "title" }, "coordinates go with a molecule"],
  ];
  for (const [files, message] of wrongFiles) {
    await drop(page, files);
    await untilError(page, message);
    expect(await editorText(page)).toBe(text);
  }
  await page.click("[aria-label='Remove shape.gro']");
  await untilError(page, "three-atom.yaml:3:");

  const whole = linkTo(MODEL);
  const brokenLinks = [
    ["#%%%", "names no model"],
    [{ ...whole, files: whole.files.slice(0, 30) }, "cannot be read"],
    [{ model: "absent.yaml" }, 'does not hold the model "absent.yaml"'],
    [linkTo(" ".repeat(2 ** 24)), "cannot be read"],
    [{ ...TINY, chians: "5" }, 'no setting "chians"'],
    [{ ...whole, files: packed({ name: 1 }) }, "cannot be read"],
    [{ ...TINY, method: "gibbs" }, '"method" cannot be "gibbs"'],
  ];
  for (const [link, message] of brokenLinks) {
    await follow(page, link);
    await untilError(page, message);
    expect(await editorText(page)).toBe(text);
  }

  await page.selectOption("#model", "three-atom");
  await expect.poll(() => editorText(page), { timeout: 60_000 }).toContain("Legoll");
  await page.selectOption("#model", "three-atom.yaml");
  await expect.poll(() => editorText(page), { timeout: 60_000 }).toBe(text);
});

test("a bad setting is named and marked, even in a folded group", async () => {
  const { page } = await suite.open({ ...TINY, dt: "-1" });
  await untilError(page, "dt: expected a positive number");
  expect(await page.isVisible("#field-dt[aria-invalid=true]")).toBe(true);
  await setField(page, "dt", "");
  for (const [text, message] of [
    ["many", '"many" is not a number'],
    ["1e9", "the page holds at most"],
    ["0", "a whole number"],
  ]) {
    await setField(page, "chains", text);
    await untilError(page, message);
    expect(await page.getAttribute("#field-chains", "aria-invalid")).toBe("true");
  }
  await setField(page, "chains", "1");
  expect((await finished(page)).chains).toBe(1);
});

test("mM-MCMC goes on where MALA cannot run", async () => {
  const { page } = await suite.open(linkTo(`${MODEL}\npositions: { y: 2 * x }`, { method: "both" }));
  await page.click("#go");
  expect((await finished(page)).steps).toBe(50);
  expect(await page.textContent("#remarks")).toContain("MALA It could not run.");
  expect(await page.isVisible("#gain")).toBe(false);
});

test("a link's text is neither markup nor code", async () => {
  const markup = '<img src="x" onerror="window.ran = true">';
  const { page } = await suite.open(linkTo(MODEL.replace("mine", `'${markup}'`), { seed: markup }));
  await page.click("#go");
  await untilModel(page, markup);
  await finished(page);
  expect(await page.textContent("#command")).toContain(`--seed '${markup}'`);

  await follow(page, { ...TINY, observe: `${markup.replaceAll("=", " ")}` });
  await untilError(page, "<img src");
  await follow(page, linkTo(MODEL.replace("x^2 / 2", "'(self.ran = true), x'")));
  await untilState(page, "idle");
  await page.click("#go");
  await untilError(page, "m.yaml:3:");
  expect(await page.locator("img[src=x]").count()).toBe(0);
  for (const scope of [page, ...page.workers()]) expect(await scope.evaluate(() => self.ran)).toBeUndefined();
});

test("a link starts no large run without a click", async () => {
  const { page } = await suite.open({ ...TINY, chains: "1e6" });
  const worker = await watchGpu(page);
  const large = [
    { steps: "1e12" },
    { warmup: "1e12" },
    { chains: "1_000_000" },
    { macroSteps: "1e4" },
    { until: "theta=1e-12" },
    { time: "1e6" },
    { model: "examples/icosane.top" },
    { steps: "1e12", warmup: "-1e12" },
  ];
  for (const [index, settings] of large.entries()) {
    await follow(page, { ...TINY, ...settings, seed: String(index) });
    await page.waitForFunction((seed) => document.getElementById("field-seed").value === seed, String(index));
    expect(await page.isVisible("#waiting"), JSON.stringify(settings)).toBe(true);
    expect(await page.evaluate(() => window.mmMcmc.state)).toBe("idle");
  }
  expect(await worker.evaluate(() => self.live.buffersMade)).toBe(0);
});
