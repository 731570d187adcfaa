// JSON that keeps every number: plain JSON turns the infinities and NaN into null, and −0 into 0.

const TAG = "$number";

export function toExactJson(data: unknown): string {
  return JSON.stringify(data, (_, value: unknown) => {
    if (Object.is(value, -0)) return { [TAG]: "-0" };
    return typeof value === "number" && !Number.isFinite(value) ? { [TAG]: String(value) } : value;
  });
}

export function fromExactJson(text: string): unknown {
  return JSON.parse(text, (_, value) => (/^(-0|-?Infinity|NaN)$/.test(value?.[TAG]) ? Number(value[TAG]) : value));
}
