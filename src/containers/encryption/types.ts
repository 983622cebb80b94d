/** Gives the 16 bytes of the key for a key id, which is in lower-case hexadecimal; or nothing, if there is none to be had. */
export type KeyLookup = (keyId: string, isVideo: boolean) => Uint8Array | undefined | Promise<Uint8Array | undefined>;

/** Settings of decryption. */
export interface DecryptionOptions {
  keyOf: KeyLookup;
  /** Leaves the sound encrypted, so that its key is not needed. */
  videoOnly?: boolean;
  /** Hears of each key when it is first used, with the position of that sample in the input. */
  onKey?(keyId: string, position: number): void;
  /** Hears of the pssh boxes of a moov or moof box, joined, before any key is asked for. */
  onSystemHeaders?(boxes: Uint8Array): void;
}

/** How one sample is encrypted. */
export interface SampleEncryption {
  scheme: 'cenc' | 'cbcs';
  keyId: string;
  iv: Uint8Array;
  /** Blocks that are encrypted, and blocks that are then skipped. With none skipped, all are encrypted. */
  pattern: readonly [crypt: number, skip: number];
  /** Absent if the whole sample is protected. */
  subsamples?: (readonly [clear: number, encrypted: number])[];
}

/** An encrypted sample, and where it lies in the input. */
export interface ProtectedSample extends SampleEncryption {
  position: number;
  size: number;
  isVideo: boolean;
}
