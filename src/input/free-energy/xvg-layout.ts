import { InputError } from "../../base/errors.js";
import { variableNamedBy } from "./match-variables.js";
import { findTitles, plainLayout } from "./plain-layout.js";
import type { Layout, Line, RawTable, SlowRange } from "./types.js";

/** A profile from `gmx wham`, or undefined if the file has no `@` line. */
export function xvgLayout(table: RawTable, slow: SlowRange[]): Layout | undefined {
  const commands = table.header.filter(({ text }) => text.startsWith("@"));
  if (commands.length === 0) return undefined;
  const heading = quotedText(commands, /^@\s*title\s/);
  if (heading && /^(?:umbrella histograms|density of states)/i.test(heading.text)) {
    throw new InputError(
      `the file holds "${heading.text}", not a free energy. Give the -o output of gmx wham, without -nolog.`,
      { file: table.file, line: heading.line },
    );
  }
  const labels = [/^@\s*xaxis\s+label\s/, /^@\s*yaxis\s+label\s/].map((command) => quotedText(commands, command)?.text);
  const commented = findTitles(table, slow);
  const namesVariables = commented.some((title) => variableNamedBy(title, slow));
  const titles = namesVariables ? commented : [labels[0] || "x axis", labels[1] ?? ""];
  // The comments quote a command line and a folder, where the name of a unit means nothing.
  return { ...plainLayout(table, slow, titles), format: "a GROMACS .xvg profile", unitLines: commands };
}

function quotedText(commands: Line[], command: RegExp): Line | undefined {
  const found = commands.find(({ text }) => command.test(text));
  return found && { text: /"(.*)"/.exec(found.text)?.[1] ?? "", line: found.line };
}
