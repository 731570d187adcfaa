// Drivers leave long loops rolled, and an array that a rolled loop indexes falls out of registers.

const MARKED_LOOP = /\/\* unroll(?: up to (\d+))? \*\/ for \(var (\w+) = 0u; \2 < (\w+); \2\+\+\) \{/;

/** Writes out each loop that is marked `unroll`. Its bound is a literal, or a `const` with a literal value. */
export function unroll(code: string): string {
  const constants = new Map([...code.matchAll(/^const (\w+) = (\d+)u;/gm)].map(([, name, value]) => [name, +value]));
  const expand = (text: string): string => {
    const loop = MARKED_LOOP.exec(text);
    if (!loop) return text;
    const [header, limit = Infinity, index, bound] = loop;
    const start = loop.index + header.length;
    const end = closingBrace(text, start);
    const body = expand(text.slice(start, end));
    const count = constants.get(bound) ?? parseInt(bound);
    if (Number.isNaN(count)) throw new Error(`The bound ${bound} of an unrolled loop is not a constant.`);
    const written =
      count > +limit
        ? `${header.slice(header.indexOf("for"))}${body}}`
        : Array.from({ length: count }, (_, i) => `{ let ${index} = ${i}u;${body}}`).join("\n");
    return text.slice(0, loop.index) + written + expand(text.slice(end + 1));
  };
  return expand(code);
}

function closingBrace(text: string, start: number): number {
  let at = start;
  for (let depth = 1; depth > 0; at++) depth += text[at] === "{" ? 1 : text[at] === "}" ? -1 : 0;
  return at - 1;
}
