import type { z } from "zod";
import { InputError, suggest } from "./errors.js";

/** Checks `value` against a schema, and reports the first fault as an `InputError` at its key. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, what: string): z.infer<Schema> {
  const issues = schema.safeParse(value, { reportInput: true }).error?.issues;
  // The parsed copy would lose a key named __proto__, which is a valid name in a model.
  if (!issues) return value as z.infer<Schema>;

  // A misspelt key also makes a required one missing, and is the better clue.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const key = issue.path.join(".") || undefined;
  if (issue.code === "unrecognized_keys") {
    const [unknown] = issue.keys;
    throw new InputError(`unknown key. ${issue.message}`, { key: [...issue.path, unknown].join(".") });
  }
  if (issue.input === undefined) throw new InputError(`${key ? "this key" : what} is missing. Add it.`, { key });
  const given = (typeof issue.input === "number" ? String(issue.input) : JSON.stringify(issue.input)) ?? "this";
  const shown = given.length > 60 ? `${given.slice(0, 60)}…` : given;
  if (issue.code === "invalid_value") {
    throw new InputError(`${shown} is not a choice. ${suggest(String(issue.input), issue.values.map(String))}`, {
      key,
    });
  }
  const expected = issue.message.replace(/^Invalid input: expected (\w+).*/, (_, kind: string) =>
    kind === "object" || kind === "record" ? "a mapping of keys to values" : `a ${kind}`,
  );
  throw new InputError(`${key ? "" : `${what}: `}expected ${expected}, but found ${shown}.`, { key });
}

/** The error option of a strict object with this shape: it names the key that was probably meant. */
export function suggestingKeys(shape: object): { error: (issue: z.core.$ZodRawIssue) => string | undefined } {
  return {
    error: (issue) => (issue.code === "unrecognized_keys" ? suggest(issue.keys[0], Object.keys(shape)) : undefined),
  };
}
