// A result as one HTML page that needs no other file.
import { figure, withError } from "../base/figures.js";
import { plotProfile } from "./plot/free-energy.js";
import { type Content, html, Markup, page, table } from "./plot/page.js";
import type { Profile } from "../analysis/profiles.js";
import type { Result } from "../analysis/result.js";
import { populationRows } from "./result-text.js";

const count = (value: number): string => value.toLocaleString("en-US");

export async function formatReport(result: Result): Promise<string> {
  const { model, chains, steps, warmup, seed, warnings, notes, profiles } = result;
  const figures = await Promise.all(profiles.map((profile) => profileFigure(profile, model.energyUnit)));
  const section = (title: string, content: Content[]): Content =>
    content.length > 0 ? [html`<h2>${title}</h2>`, content] : [];
  const remarks = warnings.map(({ code, message }) => html`<p class="warning"><b>${code}</b>: ${message}</p>`);
  return page(model.name, [
    html`<p>${count(chains)} chains × ${count(steps)} steps after ${count(warmup)} of warm-up, seed ${seed}.</p>`,
    section("Warnings", remarks.length > 0 ? remarks : [html`<p>None.</p>`]),
    section("Averages", averages(result)),
    section("Populations", result.populations ? [table(["value", "population"], populationRows(result))] : []),
    section("Free energy", figures.length > 0 ? [html`<div class="figures">${figures}</div>`] : []),
    section(
      "Notes",
      notes.map((note) => html`<p>${note}</p>`),
    ),
    section("The run", [
      table(["quantity", "value"], facts(result)),
      html`<details>
        <summary>All settings</summary>
        <pre>${JSON.stringify(result.settings, null, 2)}</pre>
      </details>`,
    ]),
  ]);
}

function averages({ observables }: Result): Content[] {
  const summaries = Object.entries(observables);
  const rows = summaries.map(([name, { mean, standardError, variance, kCorr, ess, rHat, circular }]) => [
    circular ? `${name} (circular)` : name,
    withError(mean, standardError),
    ...[figure(variance, 4), figure(kCorr), figure(ess), rHat?.toFixed(3) ?? "–"],
  ]);
  return [
    table(["observable", "mean ± standard error", "variance", "K_corr", "ESS", "R-hat"], rows),
    summaries.flatMap(([name, { reason }]) => (reason ? [html`<p><small>${name}: ${reason}</small></p>`] : [])),
  ];
}

async function profileFigure(profile: Profile, unit: string | null): Promise<Markup> {
  const variables = profile.axes.map(({ variable }) => variable).join(" and ");
  const key = profile.axes.length === 1 ? "The band is one standard error." : "Blank cells were not visited.";
  return html`<figure>
    ${new Markup(await plotProfile(profile, { unit }))}
    <figcaption>Along ${variables}, from ${count(profile.samples)} counted states. ${key}</figcaption>
  </figure>`;
}

function facts({ model, settings, proposal, acceptance, device, schedule, timing, version }: Result): string[][] {
  const steps = proposal.dt.length > 0 ? `, dt ${[...new Set(proposal.dt.map((dt) => figure(dt)))].join(", ")}` : "";
  return [
    ["beta", figure(model.beta, 6)],
    ...Object.entries(model.parameters).flatMap(([name, value]) => (name === "beta" ? [] : [[name, figure(value, 6)]])),
    ["method", `${settings.method === "mala" ? "MALA" : `mM-MCMC, ${proposal.kind} proposal`}${steps}`],
    ["macroscopic acceptance", withError(acceptance.macro, acceptance.macroError)],
    ...(acceptance.levels ?? []).map((rate, k) => [`acceptance of level ${k + 1}`, figure(rate, 4)]),
    ...(proposal.steering ? [["steering steps", count(proposal.steering.steps)]] : []),
    ["microscopic acceptance", withError(acceptance.micro, acceptance.microError)],
    ["device", device.backend === "cpu" ? `CPU, ${device.name}` : `WebGPU on ${device.name}, ${schedule}`],
    ["sampling", `${figure(timing.samplingSeconds)} s, ${figure(timing.stepsPerSecond)} steps/s`],
    ["mm-mcmc", version],
  ];
}
