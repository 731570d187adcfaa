import { InputError } from "../../base/errors.js";
import { decodeText, type InputFile } from "../../base/text.js";
import { errorAt, quote, type Line } from "./line.js";
import { Remarks } from "./remarks.js";

export interface PreprocessorOptions {
  /** Finds the file that `from` includes as `name`, or returns undefined if there is none. */
  include?: (name: string, from: string) => InputFile | undefined;
  /** Macros defined before the first line, like `define = -DNAME=VALUE` in an .mdp file. Use "" for no value. */
  defines?: Record<string, string>;
}

export const MAX_INCLUDE_DEPTH = 32;
export const MAX_INCLUDES = 1000;
/** Over all files, with macros expanded. */
export const MAX_TOPOLOGY_BYTES = 16 * 2 ** 20;
const MAX_MACRO_DEPTH = 32;
const LEAP_MACRO = "_FF_AMBER_LEAP_ATOM_REORDERING";

interface Condition {
  opening: Line;
  holds: boolean;
  inElse: boolean;
  /** Whether the text around this block is read. */
  reached: boolean;
}

/** The lines of a topology with includes, conditions and macros resolved, and with comments removed. */
export function preprocess(
  files: InputFile | InputFile[],
  options: PreprocessorOptions = {},
  remarks = new Remarks(),
): Line[] {
  const preprocessor = new Preprocessor(options, remarks);
  for (const file of [files].flat()) preprocessor.read(file);
  return preprocessor.lines;
}

class Preprocessor {
  readonly lines: Line[] = [];
  private readonly macros: Map<string, string>;
  /** The macros whose definition ends in a comment, which grompp keeps as part of the value. */
  private readonly commented = new Set<string>();
  private readonly openFiles: string[] = [];
  private includeCount = 0;
  private size = 0;

  constructor(
    private readonly options: PreprocessorOptions,
    private readonly remarks: Remarks,
  ) {
    this.macros = new Map(Object.entries(options.defines ?? {}));
  }

  read(file: InputFile): void {
    const text = decodeText(file, MAX_TOPOLOGY_BYTES);
    this.grow(text.length, file.name);
    this.openFiles.push(file.name);
    const conditions: Condition[] = [];
    for (const [number, content, hasComment] of logicalLines(text)) {
      const line = { file: file.name, number, fields: [content] };
      const directive = /^#\s*(\w*)\s*(.*)$/s.exec(content);
      if (directive) {
        const [, name, argument] = directive;
        if (isActive(conditions)) this.noteComment(name, argument, hasComment, line);
        if (!this.branch(name, argument, line, conditions) && isActive(conditions)) this.obey(name, argument, line);
      } else if (isActive(conditions)) {
        this.checkCommentedMacros(content, line);
        const fields = this.expand(content, line, []).trim().split(/\s+/);
        this.lines.push({ ...line, fields, followsLeap: this.macros.has(LEAP_MACRO) });
      }
    }
    const unclosed = conditions.at(-1);
    if (unclosed) throw errorAt(unclosed.opening, "this condition is never closed. Add #endif in the same file.");
    this.openFiles.pop();
  }

  /** To grompp, all that follows a directive is its argument. */
  private noteComment(directive: string, argument: string, hasComment: boolean, line: Line): void {
    const [macro, more] = argument.split(/\s+/, 2);
    if (directive === "define") this.commented[hasComment ? "add" : "delete"](macro);
    if (!["ifdef", "ifndef", "undef"].includes(directive) || !(hasComment || more) || !this.macros.has(macro)) return;
    this.remarks.doubt(
      line,
      `#${directive} is applied to ${quote(macro)} here, which is defined. grompp takes the rest of the line as part ` +
        `of the name, and so ${directive === "undef" ? "keeps the macro" : "takes the other branch"}. ` +
        "Move the comment to a line of its own.",
    );
  }

  private checkCommentedMacros(content: string, line: Line): void {
    const macro = content
      .split(/\s+/)
      .slice(0, -1)
      .find((word) => this.commented.has(word) && this.macros.has(word));
    if (macro === undefined) return;
    this.remarks.doubt(
      line,
      `the whole line is read here. grompp loses what follows ${quote(macro)}, whose #define ends in a comment. ` +
        "Move that comment to a line of its own.",
    );
  }

  /** Follows a conditional directive, and returns false for any other. */
  private branch(name: string, argument: string, line: Line, conditions: Condition[]): boolean {
    if (name === "if" || name === "elif") {
      throw errorAt(line, `GROMACS topologies have no #${name}. Use #ifdef, #ifndef and #else.`);
    }
    if (name === "ifdef" || name === "ifndef") {
      const holds = this.macros.has(macroName(name, argument, line)) === (name === "ifdef");
      conditions.push({ opening: line, holds, inElse: false, reached: isActive(conditions) });
      return true;
    }
    if (name !== "else" && name !== "endif") return false;
    const condition = conditions.pop();
    if (!condition) throw errorAt(line, `#${name} has no #ifdef or #ifndef before it. Add one, or remove this line.`);
    if (name === "endif") return true;
    if (condition.inElse) throw errorAt(line, "this condition already has an #else. Remove one of them.");
    conditions.push({ ...condition, holds: !condition.holds, inElse: true });
    return true;
  }

  private obey(name: string, argument: string, line: Line): void {
    if (name === "include") {
      this.include(argument, line);
    } else if (name === "define") {
      const macro = macroName(name, argument, line);
      this.macros.set(macro, argument.slice(macro.length).trim());
    } else if (name === "undef") {
      this.macros.delete(macroName(name, argument, line));
    } else if (name === "error") {
      throw errorAt(line, `the topology stops itself with #error ${quote(argument)}. Check the conditions around it.`);
    } else {
      throw errorAt(line, `${quote(`#${name}`)} is not a directive. If this is a comment, start it with a semicolon.`);
    }
  }

  private include(argument: string, line: Line): void {
    const name = /^["<]([^"<>]+)[">]$/.exec(argument)?.[1];
    if (name === undefined)
      throw errorAt(line, '#include needs one file name in straight quotes: #include "name.itp".');
    const file = this.options.include?.(name, line.file);
    if (!file) {
      const remedy = this.options.include
        ? "Put it beside this file, or set GMXLIB to the folder that holds it, or install GROMACS's force fields."
        : "Paste its text in place of this line, or write one complete file with gmx grompp -pp.";
      throw errorAt(line, `the included file "${name}" was not found. ${remedy}`);
    }
    // A file behind an #ifndef guard may be entered a second time, and then includes nothing more.
    const latest = this.openFiles.lastIndexOf(file.name);
    if (latest !== this.openFiles.indexOf(file.name)) {
      const cycle = [...this.openFiles.slice(latest), file.name].join(" → ");
      throw errorAt(line, `the includes form a cycle: ${cycle}. Remove one of them.`);
    }
    if (this.openFiles.length > MAX_INCLUDE_DEPTH) {
      throw errorAt(line, `includes are nested past the limit of ${MAX_INCLUDE_DEPTH}. Merge some of the files.`);
    }
    if (++this.includeCount > MAX_INCLUDES) {
      throw errorAt(line, `the topology is past the limit of ${MAX_INCLUDES} includes. Merge some of the files.`);
    }
    this.read(file);
  }

  private expand(text: string, line: Line, expanding: string[]): string {
    if (expanding.length > MAX_MACRO_DEPTH) {
      throw errorAt(line, `macros are nested past the limit of ${MAX_MACRO_DEPTH}. Write the values out.`);
    }
    const substitute = (word: string): string => {
      const value = this.macros.get(word);
      // As in GROMACS, a macro with no value is only a flag.
      if (!value?.trim() || expanding.includes(word)) return word;
      this.grow(value.length, line.file, line.number);
      return this.expand(value, line, [...expanding, word]);
    };
    // A name may hold any character, as in "t-1" or "C*_N".
    return text.replace(/\S+/g, (field) =>
      this.macros.has(field) ? substitute(field) : field.replace(/\w+/g, substitute),
    );
  }

  private grow(bytes: number, file: string, line?: number): void {
    this.size += bytes;
    if (this.size <= MAX_TOPOLOGY_BYTES) return;
    throw new InputError(
      `with its includes and macros the topology is past the limit of ${MAX_TOPOLOGY_BYTES / 2 ** 20} MiB. ` +
        "Remove what the molecule does not use.",
      { file, line },
    );
  }
}

function isActive(conditions: Condition[]): boolean {
  const innermost = conditions.at(-1);
  return !innermost || (innermost.reached && innermost.holds);
}

function macroName(directive: string, argument: string, line: Line): string {
  if (argument === "") throw errorAt(line, `#${directive} needs a name. Add one, as in #${directive} FLEXIBLE.`);
  return argument.split(/\s/, 1)[0];
}

/** Each line that has content, with the number it starts at. GROMACS joins lines before it removes comments. */
function* logicalLines(text: string): Generator<[number: number, content: string, hasComment: boolean]> {
  const rows = text.split("\n");
  for (let index = 0; index < rows.length; index++) {
    const number = index + 1;
    let joined = "";
    let row = rows[index].trimEnd();
    while (row.endsWith("\\")) {
      joined += `${row.slice(0, -1)} `;
      row = (rows[++index] ?? "").trimEnd();
    }
    const [content, comment] = (joined + row).split(";", 2);
    if (content.trim()) yield [number, content.trim(), comment !== undefined];
  }
}
