// How a command ends.
import { explained, messageOf } from "../base/errors.js";

export const EXIT = { failed: 1, badInput: 2, warning: 3, interrupted: 130 };

/** The reason with which an interrupted run is aborted. */
export class Interrupted extends Error {}

/** Aborts on Ctrl-C or SIGTERM. A second one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  for (const name of ["SIGINT", "SIGTERM"]) {
    process.on(name, () => {
      first ??= performance.now();
      // npx and timeout pass on a signal that the process has already had.
      if (performance.now() - first > 1000) process.exit(EXIT.interrupted);
      controller.abort(new Interrupted("interrupted"));
    });
  }
  return controller.signal;
}

/** Control characters but the line feed, and those that turn the direction of text. */
const STEERING = /(?!\n)[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Keeps a file's or a name's characters from steering the terminal. */
export function printable(text: string): string {
  return text.replace(STEERING, "\uFFFD");
}

/** As safe for a terminal, and it loses nothing. */
export function jsonLine(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value).replace(STEERING, escape)}\n`;
}

/** Reports an error, with no stack trace. */
export function exitStatusOf(error: unknown): number {
  process.stderr.write(`mm-mcmc: ${printable(messageOf(explained(error)))}\n`);
  if (error instanceof Interrupted) return EXIT.interrupted;
  return error instanceof Error && error.name === "InputError" ? EXIT.badInput : EXIT.failed;
}
