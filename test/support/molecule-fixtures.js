import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../../src/base/errors.js";

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const projectText = (path) => readFileSync(projectPath(path), "utf8");

/** What scripts/fixtures/molecule-energies.py wrote, by the molecule's name. */
export const MOLECULES = Object.fromEntries(
  readdirSync(projectPath("test/fixtures/molecules"))
    .filter((file) => file.endsWith(".json"))
    .map((file) => [file.replace(".json", ""), JSON.parse(projectText(`test/fixtures/molecules/${file}`))]),
);

/** The same text as other systems and editors save it. */
export const SAVED_FORMS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "UTF-8 with a BOM": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16LE with CRLF": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "no final newline": (text) => text.trimEnd(),
};

/** The InputError that `read` throws, or undefined if it returns. Any other error is passed on. */
export function refusalOf(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
