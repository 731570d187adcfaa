// Finds what a GROMACS file includes among the user's files, whose names are paths where they came in a folder.
import type { TextFile } from "./fields.js";
import { baseName } from "./roles.js";

/** Every `#include` of a file, whether or not a condition skips it. */
export function includesOf({ content }: TextFile): { path: string; line: number }[] {
  return content.split("\n").flatMap((row, index) => {
    const path = /^\s*#\s*include\s*["<]([^"<>]+)[">]/.exec(row)?.[1];
    return path ? [{ path, line: index + 1 }] : [];
  });
}

function partsOf(path: string): string[] {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === "..") parts.pop();
    else if (part && part !== ".") parts.push(part);
  }
  return parts;
}

/** The folder named like `amber99sb.ff` that a path leads through, with all before it. */
export const forceFieldFolderOf = (path: string): string | undefined => /^(.*\.ff)[/\\]/.exec(path)?.[1];

/**
 * The file beside `from`, or else the one whose path ends as this one does, or else a loose one of that name. A file
 * of another folder never stands in, since every force field has a forcefield.itp.
 */
export function findInclude(files: TextFile[], path: string, from: string): TextFile | undefined {
  const beside = partsOf(`${from}/../${path}`).join("/");
  const wanted = `/${partsOf(path).join("/")}`;
  const isInForceField = (name: string): boolean => forceFieldFolderOf(name) !== undefined;
  const alike = files.filter(
    ({ name }) =>
      isInForceField(name) === isInForceField(path) &&
      (`/${name}`.endsWith(wanted) || (name.includes("/") && wanted.endsWith(`/${name}`))),
  );
  return (
    files.find(({ name }) => name === beside) ??
    (alike.length === 1 ? alike[0] : files.find(({ name }) => name === baseName(path)))
  );
}
