// What differs between a browser and Node. The "imports" of package.json choose one as "#platform".

export interface Thread {
  /** Sends a message, and gives away the buffer. It resolves with the reply. */
  ask(message: unknown, transfer?: ArrayBuffer): Promise<unknown>;
  stop(): void;
}

export interface Platform {
  /** The likeliest to be fast first. `owner` is kept for as long as the adapter's device lives. */
  adapters(): AsyncIterable<{ adapter: GPUAdapter; owner?: unknown }>;
  /** How to get an adapter. */
  advice(): string;
  cores(): number;
  /** Up to `most` threads of the CPU backend. None, where there would be only one. */
  startThreads(most: number): Thread[];
  /** For plots to be drawn in. */
  document(): Promise<Document>;
  crc32(bytes: Uint8Array): number;
}
