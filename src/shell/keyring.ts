import { keySessionsOf } from '../compat/clear-key.js';
import { hexOf } from '../containers/encryption/hex.js';

interface JsonWebKey {
  kid: string;
  k: string;
}

const bytesOfBase64Url = (text: string) =>
  Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (character) => character.charCodeAt(0));

/**
 * The browser has already accepted the licence. Parse errors are swallowed, because their messages could quote its
 * keys.
 */
function keysInLicence(text: string): [keyId: string, key: Uint8Array][] {
  try {
    const { keys = [] }: { keys?: JsonWebKey[] } = JSON.parse(text);
    return keys.map(({ kid, k }) => [hexOf(bytesOfBase64Url(kid)), bytesOfBase64Url(k)]);
  } catch {
    return [];
  }
}

/** The keys that the page has for an element. Key ids are in lower-case hexadecimal. */
export class Keyring {
  /** Those of `<vvc-video>`'s `keys`. */
  given: ReadonlyMap<string, Uint8Array> = new Map();
  /** The key ids of the latest pictures and sound that were decrypted before they were appended. */
  decryptedWith: { video?: string; audio?: string } = {};

  constructor(private readonly video: HTMLMediaElement) {}

  /** Every key, those of the element's ClearKey sessions too. */
  get all(): Map<string, Uint8Array> {
    return new Map([...this.licences.flat().flatMap(keysInLicence), ...this.given]);
  }

  /** Whether a ClearKey session has yet to get its licence. */
  get expectsLicence(): boolean {
    return this.licences.some(({ length }) => !length);
  }

  /** Forgets all keys except those of the element's ClearKey sessions. */
  empty(): void {
    [this.given, this.decryptedWith] = [new Map(), {}];
  }

  private get licences(): string[][] {
    return [...(keySessionsOf(this.video)?.licences.values() ?? [])];
  }
}

const keyrings = new WeakMap<HTMLMediaElement, Keyring>();

export const keyringOf = (video: HTMLMediaElement): Keyring =>
  keyrings.get(video) ?? keyrings.set(video, new Keyring(video)).get(video)!;
