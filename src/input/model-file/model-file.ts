// Model files. JSON is read as the YAML that it is, which gives both the same messages.
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type YAMLError } from "yaml";
import { InputError, messageOf } from "../../base/errors.js";
import { descriptionSchema } from "../../model/description.js";
import { type DescribedSource, placed } from "../source.js";
import { validate } from "../../base/validate.js";
import { decodeText, type InputFile } from "../../base/text.js";

const MAX_MODEL_BYTES = 2 ** 20;
const MAX_DEPTH = 200;

/** Reads a YAML or JSON model. A fault found later in the model is still reported at its line. */
export function parseModel(file: InputFile): DescribedSource {
  // YAML forbids tabs as indentation, but editors insert them.
  const text = decodeText(file, MAX_MODEL_BYTES).replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", "    "));
  checkDepth(text, file.name);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, stringKeys: true });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const { line, col } = lineCounter.linePos(fault.pos[0]);
    throw new InputError(describe(fault), { file: file.name, line, column: col });
  }

  const places: DescribedSource["places"] = [];
  const visit = (node: unknown, path: string[]): void => {
    const enter = (name: unknown, start: number | undefined, value: unknown): void => {
      const { line, col } = lineCounter.linePos(start ?? 0);
      places.push({ key: [...path, name].join("."), line, column: col });
      visit(value, [...path, String(name)]);
    };
    for (const { key, value } of isMap(node) ? node.items : [])
      if (isScalar(key)) enter(key.value, key.range?.[0], value);
    for (const [index, item] of isSeq(node) ? node.items.entries() : [])
      if (isNode(item)) enter(index, item.range?.[0], item);
  };
  visit(document.contents, []);

  try {
    const data: unknown = document.toJS({ reviver: dropEmptySections });
    checkCommas(data);
    const description = validate(descriptionSchema, data ?? undefined, "the model");
    const name = description.name ?? file.name.replace(/^.*[/\\]|\.\w+$/g, "");
    return { kind: "description", description: { ...description, name }, file: file.name, places };
  } catch (error) {
    throw placed(error instanceof InputError ? error : new InputError(messageOf(error)), { file: file.name, places });
  }
}

const OPTIONAL_SECTIONS = ["parameters", "jumps", "levels", "fast", "coordinates", "positions", "let", "observables"];

function dropEmptySections(key: unknown, value: unknown): unknown {
  if (key !== "" || typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(
    Object.entries(value).filter(([name, part]) => part !== null || !OPTIONAL_SECTIONS.includes(name)),
  );
}

/** Inside braces YAML ends a value at a comma, so `{ of: atan2(y, x) }` has a key `x)`. */
function checkCommas(value: unknown, path: string[] = []): void {
  if (typeof value !== "object" || value === null || path.length > 4) return;
  for (const [key, entry] of Object.entries(value)) {
    if (entry === null && /\)|^\d+$/.test(key)) {
      const reason = `a comma ends the value before "${key}". Quote an expression that has a comma, and write decimals with a point.`;
      throw new InputError(reason, { key: path.join(".") });
    }
    checkCommas(entry, [...path, key]);
  }
}

/** The YAML parser recurses, so its depth is bounded first. */
function checkDepth(text: string, file: string): void {
  let depth = 0;
  text.split("\n").forEach((line, index) => {
    let deepest = /^[\s?-]*/.exec(line)![0].length / 2;
    for (const [bracket] of line.matchAll(/[[\]{}]/g))
      deepest = Math.max(deepest, (depth += "[{".includes(bracket) ? 1 : -1));
    if (deepest > MAX_DEPTH && line.trim()) {
      throw new InputError(`the file is nested past the limit of ${MAX_DEPTH} levels.`, { file, line: index + 1 });
    }
  });
}

function describe({ code, message }: YAMLError): string {
  if (code === "DUPLICATE_KEY") return "this key appears twice. Remove or rename one.";
  if (code === "MULTIPLE_DOCS") return 'the file holds several documents. Keep one, with no second "---".';
  return `this is not valid YAML or JSON: ${message}. Check the brackets and indentation, and quote expressions that hold ":" or start with a symbol.`;
}
