import { wrongKey } from '../containers/encryption/key-errors.js';
import { videoOf } from '../containers/video-track.js';
import type { VvcError } from '../errors.js';
import type { FromPlayer, ToPlayer } from '../pipeline/protocol.js';
import type { Keyring } from './keyring.js';

/** A stretch of the element's timeline, and the ids of the keys that its pictures were decrypted with. */
interface Stretch {
  start: number;
  end: number;
  keyIds: string[];
}

/** More than a full buffer of segments that each have a key of their own. */
const KEPT_STRETCHES = 1024;
/**
 * A key that has worked counts as wrong after this many damaged pictures in a row, as its id may now have another key.
 */
const DAMAGE_IN_A_ROW = 8;
/** If the audio has decoded while this many frames were shown, its key is right. */
const OPENING_FRAMES = 15;
const ROUNDING = 0.001;

/**
 * Tells a wrong key from a damaged stream, by watching the messages between the page and the worker. A wrong key turns
 * all slice data into noise, so not one picture that was decrypted with it is ever shown.
 */
export class KeyTrial {
  private stretches: Stretch[] = [];
  private readonly proven = new WeakSet<Stretch>();
  private damageInARow = 0;
  /** The key ids of the pictures that have not been committed yet. */
  private readonly keyIds = new Set<string>();
  private times: number[] = [];
  private shownFrames = 0;

  constructor(private readonly keyring: Keyring) {}

  noteSent(message: ToPlayer): void {
    if (message.type !== 'store' || !/^(commit|abort)$/.test(message.request.kind)) return;
    const { keyIds, times, keyring } = this;
    if (message.request.kind === 'commit') {
      const { timestampOffset } = message.request.placement;
      const [start, end] = [times[0] + timestampOffset - ROUNDING, times[1] + timestampOffset + ROUNDING];
      if (keyring.decryptedWith.video) keyIds.add(keyring.decryptedWith.video);
      if (keyIds.size || this.stretches.length) this.add({ start, end, keyIds: [...keyIds] });
    }
    keyIds.clear();
    this.times = [];
  }

  /** Gives an error if a message shows that a key is wrong. */
  review(message: FromPlayer): VvcError | undefined {
    if (message.type === 'need-key' && message.isVideo) this.keyIds.add(message.keyId!);
    if (message.type === 'store' && message.reply.kind === 'read') {
      for (const { presentationTime: time } of videoOf(message.reply.items)) {
        const [first = time, last = time] = this.times;
        this.times = [Math.min(first, time), Math.max(last, time)];
      }
    }
    if (message.type === 'easel' && message.message.type === 'picture' && message.message.notice) {
      const stretch = this.at(message.message.notice.frame.time);
      if (stretch) this.proven.add(stretch);
      this.damageInARow = 0;
      this.shownFrames++;
    }
    const stretch = message.type === 'damage' && message.code === 'invalid-bitstream' && this.at(message.time!);
    if (!stretch || !stretch.keyIds.length) return undefined;
    const isProven = (keyId: string) =>
      this.stretches.some((other) => this.proven.has(other) && other.keyIds.includes(keyId));
    const unproven = stretch.keyIds.filter((keyId) => !isProven(keyId));
    if (unproven.length) return wrongKey(unproven, 'picture');
    return ++this.damageInARow < DAMAGE_IN_A_ROW ? undefined : wrongKey(stretch.keyIds, 'picture');
  }

  /** The browser decodes only the audio. With a wrong key, it often fails on that before our decoder has started. */
  explainDecodeError(): VvcError | undefined {
    const { decryptedWith, all } = this.keyring;
    const keyIds = decryptedWith.audio ? [decryptedWith.audio] : [...all.keys()];
    return keyIds.length && this.shownFrames < OPENING_FRAMES ? wrongKey(keyIds, 'sound') : undefined;
  }

  private at(time: number): Stretch | undefined {
    return this.stretches.findLast(({ start, end }) => start <= time && time <= end);
  }

  private add(stretch: Stretch): void {
    const last = this.stretches.at(-1);
    const carriesOn = last && `${last.keyIds}` === `${stretch.keyIds}` && Math.abs(stretch.start - last.end) < 1;
    if (carriesOn)
      Object.assign(last, { start: Math.min(last.start, stretch.start), end: Math.max(last.end, stretch.end) });
    else this.stretches = [...this.stretches.slice(1 - KEPT_STRETCHES), stretch];
  }
}
