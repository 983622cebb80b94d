import type { VideoSample } from '../containers/types.js';
import { opensGroup } from '../containers/video-track.js';
import { VvcError } from '../errors.js';

/** Common Encryption cannot tell a wrong key from the right one. Only decoding can, so each is tried on one picture. */
export class KeyCheck {
  private readonly seen = new Set<string>();
  private readonly untried: { keyId: string; position: number }[] = [];

  readonly onKey = (keyId: string, position: number): void => {
    if (!this.seen.has(keyId)) this.untried.push({ keyId, position });
    this.seen.add(keyId);
  };

  /** Whether a sample is the first at which decoding can start since a key came into use. */
  isDue(sample: VideoSample): boolean {
    return this.untried.length > 0 && sample.position! >= this.untried[0].position && opensGroup(sample);
  }

  async check(sample: VideoSample): Promise<void> {
    const { untried } = this;
    const { keyId } = untried
      .splice(0, untried.findLastIndex(({ position }) => position <= sample.position!) + 1)
      .at(-1)!;
    const { decodeSamples } = await import('./decode-samples.js');
    const faults: VvcError[] = [];
    async function* alone() {
      yield sample;
    }
    await decodeSamples(
      alone(),
      { threads: 1 },
      () => {},
      (error) => faults.push(error),
    );
    if (faults.some(({ code }) => code === 'invalid-bitstream'))
      throw new VvcError('encrypted', `The key for the key id ${keyId} is wrong: its first picture cannot be decoded`);
  }
}
