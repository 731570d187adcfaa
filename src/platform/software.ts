const SOFTWARE_NAMES = ["llvmpipe", "SwiftShader", "lavapipe", "softpipe", "Basic Render Driver"];

/** The software adapter that a text names, if any. llvmpipe does not call itself a fallback adapter. */
export function softwareNamedIn(text: string): string | undefined {
  return SOFTWARE_NAMES.find((name) => text.toLowerCase().includes(name.toLowerCase()));
}
