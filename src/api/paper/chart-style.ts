// What the reproduction's charts share. The colours read on white and on black, since a file cannot know its page.
import type { Markish, PlotOptions } from "@observablehq/plot";
import { type Plot, renderSvg } from "../../output/plot/render.js";

export const COLOURS = { blue: "#3b82d6", orange: "#d9731a", green: "#2e9e6b", grey: "#7d7d7d" };

export type Legend = [text: string, colour: string][];

const WIDTH = 520;
const LEFT = 64;
const CHARACTER_WIDTH = 6.6;

export async function drawChart(title: string, legend: Legend, options: (plot: Plot) => PlotOptions): Promise<string> {
  const svg = await renderSvg((plot) => {
    const { x, y, marks = [] } = options(plot);
    const line = (text: string, style: object): Markish =>
      plot.text([text], { frameAnchor: "top-left", textAnchor: "start", ...style });
    let offset = 0;
    const keys = legend.map(([text, fill]) => {
      const dx = offset;
      offset += CHARACTER_WIDTH * text.replace(/\p{Mark}/gu, "").length + 14;
      return line(text, { fill, dx, dy: -28 });
    });
    return {
      width: WIDTH,
      height: 340,
      marginTop: 56,
      marginBottom: 44,
      marginLeft: LEFT,
      marginRight: 24,
      ariaLabel: title,
      x: { labelAnchor: "center", labelArrow: "none", ...x },
      y: { labelAnchor: "center", labelArrow: "none", grid: true, ...y },
      marks: [...marks, line(title, { dy: -50, fontWeight: "bold", fontSize: 13 }), ...keys],
    };
  });
  // Plot's own `style` option needs a browser's document.
  return svg.replace("<svg ", `<svg style="color: ${COLOURS.grey}; font-size: 12px" `);
}
