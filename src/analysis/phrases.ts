// Parts of the sentences in warnings.

export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

export function listed(items: string[]): string {
  return items.slice(0, 3).join(", ") + (items.length > 3 ? ` and ${items.length - 3} more` : "");
}
