// The reproduction as one HTML page that needs no other file.
import { type Content, html, Markup, page, table } from "../../output/plot/page.js";
import type { Chart, Section, Table } from "./exhibits.js";

const PAPER =
  "A micro-macro Markov chain Monte Carlo method for molecular dynamics using reaction coordinate proposals I: direct reconstruction";

export function reproductionPage(conditions: string[], sections: Section[]): string {
  return page("The mM-MCMC paper, reproduced", [
    html`<p>These are the experiments of Vandecasteele and Samaey, <cite>${PAPER}</cite>, under its table numbers.</p>`,
    conditions.map((text) => html`<p>${text}</p>`),
    sections.map(sectionOf),
  ]);
}

function sectionOf({ title, introduction, tables, charts, reasons }: Section): Content {
  return [
    html`<h2>${title}</h2>
      <p>${introduction}</p>
      <div class="figures">${charts.map(figureOf)}</div>`,
    tables.map(tableOf),
    reasons.length === 0
      ? []
      : html`<h3>Where the paper differs</h3>
          <ul>
            ${reasons.map((reason) => html`<li>${reason}</li>`)}
          </ul>`,
  ];
}

const link = (name: string, extension: string): Markup =>
  html`<a href="${name}.${extension}">${extension.toUpperCase()}</a>`;

function figureOf({ name, caption, svg }: Chart): Markup {
  return html`<figure>
    ${new Markup(svg)}
    <figcaption>${caption} ${link(name, "svg")} ${link(name, "csv")}</figcaption>
  </figure>`;
}

function tableOf({ name, title, header, rows, remarks }: Table): Content {
  const styled = rows.map((row) => (row[1] === "ours" ? row : row.map((cell) => html`<small>${cell}</small>`)));
  return [
    html`<h3>${title} <small>${link(name, "csv")}</small></h3>`,
    table(header, styled),
    remarks.map((remark) => html`<p class="warning">${remark}</p>`),
  ];
}
