// How fast the page answers while 2²⁰ chains run, and how much it loads at first. Run it as `node bench/page.js`.
import { readFileSync } from "node:fs";
import { availableParallelism, loadavg } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { fragmentOf, launchChromium, openTab, serveSite, untilSteps } from "../test/support/page.js";

const CLICKS = 40;
const LIMIT_MILLISECONDS = 100;

async function firstLoad(browser, site) {
  const { page, requests, close } = await openTab(browser, site.url);
  const shown = [];
  for (const method of ["mm", "mala"]) {
    await page.waitForSelector(`#histogram-${method} svg`);
    shown.push(((await page.evaluate(() => performance.now())) / 1000).toFixed(1));
  }
  await close();
  const files = [...new Set(requests)].map((url) => join(site.folder, url.slice(site.url.length) || "index.html"));
  const bytes = files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
  console.log(`first load: ${Math.round(bytes / 1000)} kB gzipped, histograms after ${shown.join(" s and ")} s`);
}

async function responsiveness(browser, site) {
  const link = fragmentOf({ model: "three-atom", chains: 2 ** 20, steps: 1e6, warmup: 0, seed: "bench" });
  const { page, close } = await openTab(browser, site.url + link);
  await page.click("#go");
  await untilSteps(page, 1);
  // From the moment the browser received a click to the end of the frame that shows its effect.
  await page.evaluate(() => {
    window.delays = [];
    const note = ({ timeStamp }) =>
      requestAnimationFrame(() => setTimeout(() => window.delays.push(performance.now() - timeStamp)));
    addEventListener("click", note);
  });
  const before = await page.evaluate(() => window.mmMcmc.result.steps);
  for (let click = 0; click < CLICKS; click++) {
    await page.click("#settings summary:visible >> nth=0");
    await page.waitForTimeout(400);
  }
  const { delays, result } = await page.evaluate(() => ({ delays: window.delays, result: window.mmMcmc.result }));
  await close();
  delays.sort((a, b) => a - b);
  const late = delays.filter((delay) => delay > LIMIT_MILLISECONDS).length;
  console.log(`${result.chains} chains on ${result.device.name} went from step ${before} to ${result.steps}`);
  console.log(
    `${delays.length} clicks: median ${delays[delays.length >> 1].toFixed(0)} ms, ` +
      `slowest ${delays.at(-1).toFixed(0)} ms, ${late} over ${LIMIT_MILLISECONDS} ms`,
  );
}

console.log(`${availableParallelism()} cores, with a load of ${loadavg()[0].toFixed(1)} beforehand`);
const site = await serveSite();
const browser = await launchChromium();
try {
  await firstLoad(browser, site);
  await responsiveness(browser, site);
} finally {
  await browser.close();
  await site.close();
}
