// The choice of a device, on machines that this one stands in for: Dawn, /dev and the PCI bus are mocks.
import { afterEach, describe, expect, test, vi } from "vitest";
import { openBackend, openDevice } from "../../src/backend/devices.js";

const machine = vi.hoisted(() => ({}));

vi.mock("node:fs", async (original) => {
  const fs = await original();
  const cardAt = (path) => machine.vulkan.find(({ address }) => path.includes(`/${address}/`));
  return {
    ...fs,
    existsSync: (path) => ["/dev/dri", "/sys/bus/pci/devices"].includes(path),
    readdirSync: () => machine.vulkan.flatMap(({ address }) => address ?? []),
    readFileSync: (path, encoding) =>
      cardAt(String(path))
        ? path.endsWith("class")
          ? "0x030200"
          : cardAt(path).name
        : fs.readFileSync(path, encoding),
  };
});

/** As Dawn does: the first adapter of the backend whose name holds the flag's text. */
vi.mock("webgpu", () => ({
  create: (flags) => ({
    async requestAdapter() {
      const only = machine.hasLayer && /^pci-(\w+)!$/.exec(process.env.DRI_PRIME)?.[1];
      const all = flags.includes("backend=opengles") ? machine.openGl : machine.vulkan;
      const visible = all.filter(({ address }) => !only || address?.replace(/\W/g, "_") === only);
      const wanted = flags.find((flag) => flag.startsWith("adapter="))?.slice(8) ?? "";
      const card = visible.find(({ name }) => name.includes(wanted));
      if (visible.length === 0) return null;
      if (!card)
        throw new Error(
          ["no suitable backends found", ...visible.map(({ name }) => ` * backend: 'vulkan', name: '${name}'`)].join(
            "\n",
          ),
        );
      const requestDevice = async () => (card.isBroken ? Promise.reject(new Error("broken")) : { card, destroy() {} });
      return { info: { description: card.name }, features: new Set(), requestDevice };
    },
  }),
}));

const SOFTWARE = { name: "llvmpipe (LLVM 15)" };
const card = (name, slot) => ({ name, address: `0000:0${slot}:00.0` });
const TWINS = [card("NVIDIA A100", 1), card("NVIDIA A100", 2), card("NVIDIA A100", 3), SOFTWARE];

async function cardOn(setup, options) {
  Object.assign(machine, { vulkan: [], openGl: [], hasLayer: false }, setup);
  return (await openDevice(options)).device.card;
}
afterEach(() => expect(process.env.DRI_PRIME).toBeUndefined());

describe.runIf(process.platform === "linux")("on Linux", () => {
  const radeon = card("Radeon", 1);

  test("a GPU wins over a software adapter that is found before it", async () => {
    expect(await cardOn({ vulkan: [SOFTWARE], openGl: [radeon] })).toBe(radeon);
  });

  test("the software adapter serves if the GPU gives no device, or if it is named", async () => {
    expect(await cardOn({ vulkan: [SOFTWARE], openGl: [{ ...radeon, isBroken: true }] })).toBe(SOFTWARE);
    expect(await cardOn({ vulkan: [SOFTWARE], openGl: [radeon] }, { adapter: "llvm" })).toBe(SOFTWARE);
  });

  test.each([0, 1, 2])("GPU %d is found among different cards, and among identical ones", async (gpu) => {
    const different = [card("NVIDIA T4", 1), card("NVIDIA A100", 2), card("Radeon", 3), SOFTWARE];
    expect(await cardOn({ vulkan: different }, { gpu })).toBe(different[gpu]);
    expect(await cardOn({ vulkan: TWINS, hasLayer: true }, { gpu })).toBe(TWINS[gpu]);
  });

  test("a card that cannot be told from its twin is refused, and not shared", async () => {
    await expect(cardOn({ vulkan: TWINS }, { gpu: 1 })).rejects.toThrow(
      /GPU 1 cannot be told from another NVIDIA A100/,
    );
  });

  test("GPU 0 may be one that only OpenGL reaches", async () => {
    expect(await cardOn({ vulkan: [SOFTWARE], openGl: [radeon] }, { gpu: 0 })).toBe(radeon);
  });

  test.each([
    [0, [SOFTWARE]],
    [1, [radeon, SOFTWARE]],
    [0, [{ ...radeon, isBroken: true }, SOFTWARE]],
  ])("a run that was promised GPU %d fails without it (%#)", async (gpu, vulkan) => {
    Object.assign(machine, { vulkan, openGl: [SOFTWARE] });
    await expect(openBackend({ gpu })).rejects.toMatchObject({
      name: "RunError",
      message: expect.stringMatching(/was asked for/),
    });
  });
});
