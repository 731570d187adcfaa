// The graphics cards on Linux's PCI bus. Their addresses are all that tells identical ones apart.
import { existsSync, readdirSync, readFileSync } from "node:fs";

const DEVICES = "/sys/bus/pci/devices";
const DISPLAY_CLASS = "0x03";

/** In the order of the bus, if exactly one model of card is there `count` times. Otherwise none. */
export function addressesOfTwins(count: number): string[] {
  const models = new Map<string, string[]>();
  for (const address of existsSync(DEVICES) ? readdirSync(DEVICES).sort() : []) {
    const read = (name: string): string => readFileSync(`${DEVICES}/${address}/${name}`, "utf8");
    if (!read("class").startsWith(DISPLAY_CLASS)) continue;
    const model = read("vendor") + read("device");
    models.set(model, [...(models.get(model) ?? []), address]);
  }
  const fitting = [...models.values()].filter((addresses) => addresses.length === count);
  return fitting.length === 1 ? fitting[0] : [];
}
