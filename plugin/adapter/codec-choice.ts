import { VvcError } from '../../src/errors.js';
import type { AdapterOptions, CodecEvent, CodecReason } from '../../src/pipeline/types.js';

type Codec = CodecEvent['codec'];

/** What keeps a source from playing in VVC. */
export type Obstacle = Extract<CodecReason, 'too-slow' | 'encrypted' | 'failed'>;

export const obstacleOf = ({ code }: VvcError): Obstacle => (code === 'encrypted' ? code : 'failed');

export function checkPrefer(prefer: AdapterOptions['prefer']): void {
  if (![undefined, 'auto', 'vvc', 'native'].includes(prefer)) {
    throw new VvcError('invalid-call', `prefer must be 'auto', 'vvc' or 'native', not ${prefer}`);
  }
}

/** Chooses the codec, from what the page prefers and what the player's current source allows. */
export class CodecChoice {
  /** What the source offers. */
  offers = { vvc: false, native: false };
  obstacle?: Obstacle;

  constructor(readonly prefer?: AdapterOptions['prefer']) {
    checkPrefer(prefer);
  }

  /** The codec to play. Nothing if there is no choice, or if that is left to the player. */
  get wanted(): Codec | undefined {
    if (!this.offers.vvc || !this.offers.native) return undefined;
    return this.obstacle ? 'native' : this.prefer === 'auto' ? 'vvc' : this.prefer;
  }

  /** Whether to switch away from VVC if the machine is too slow for it. */
  get yieldsToSpeed(): boolean {
    return this.offers.vvc && this.offers.native && this.prefer !== 'vvc';
  }

  /** Starts afresh, for a new source. */
  offer(vvc: boolean, native: boolean): void {
    this.offers = { vvc, native };
    this.obstacle = undefined;
  }

  readonly reasonFor = (codec: Codec): CodecReason | undefined => {
    if (!this.offers.vvc) return undefined;
    if (!this.offers.native) return 'only-choice';
    if (codec !== this.wanted) return 'player-choice';
    return this.obstacle ?? 'preferred';
  };
}
