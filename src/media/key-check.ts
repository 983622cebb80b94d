import type { VideoSample } from '../containers/types.js';
import { opensGroup } from '../containers/video-track.js';
import type { VvcDecoderConfig } from '../decoder/types.js';
import { VvcError } from '../errors.js';

async function isDecodable({ nalUnits }: VideoSample, baseUrl: VvcDecoderConfig['baseUrl']): Promise<boolean> {
  const { VvcDecoder } = await import('../decoder/vvc-decoder.js');
  const faults: VvcError[] = [];
  const note = (error: VvcError) => void faults.push(error);
  const decoder = new VvcDecoder({ output: (frame) => frame.close(), error: note, damage: note });
  decoder.configure({ threads: 1, baseUrl });
  decoder.decode({ data: nalUnits, timestamp: 0 });
  // Other faults are met again, and reported, when the file is decoded in earnest.
  await decoder.flush().catch(() => {});
  decoder.close();
  return !faults.some(({ code }) => code === 'invalid-bitstream');
}

/** Common Encryption cannot tell a wrong key from the right one. Only decoding can, so each is tried on one picture. */
export class KeyCheck {
  /** The key id that comes into use at each position. A file may be read in any order. */
  private readonly uses = new Map<number, string>();
  private readonly unproven = new Set<string>();
  private readonly proven = new Set<string>();

  constructor(private readonly baseUrl?: VvcDecoderConfig['baseUrl']) {}

  readonly onKey = (keyId: string, position: number): void => {
    this.uses.set(position, keyId);
    if (!this.proven.has(keyId)) this.unproven.add(keyId);
  };

  /** Whether decoding can start at a sample, whose key has not yet given a picture. */
  isDue(sample: VideoSample): boolean {
    return this.unproven.size > 0 && opensGroup(sample) && this.unproven.has(this.keyIdOf(sample)!);
  }

  async check(sample: VideoSample): Promise<void> {
    const keyId = this.keyIdOf(sample)!;
    if (!(await isDecodable(sample, this.baseUrl)))
      throw new VvcError('encrypted', `The key for the key id ${keyId} is wrong: its first picture cannot be decoded`);
    this.unproven.delete(keyId);
    this.proven.add(keyId);
  }

  private keyIdOf({ position }: VideoSample): string | undefined {
    const latest = [...this.uses.keys()].reduce((best, at) => (at <= position! && at > best ? at : best), -1);
    return this.uses.get(latest);
  }
}
