import { Fault } from '../../build/core-layout.js';
import { VvcError } from '../errors.js';
import type { CodedPicture } from '../sequence/steps.js';

const FAULT_TEXTS: Record<number, string> = {
  [Fault.DataEndsEarly]: 'ends early',
  [Fault.MisplacedEnd]: 'does not end with its last CTU',
  [Fault.ValueOutOfRange]: 'has a value out of range',
};

export function faultError({ poc, layerId }: CodedPicture, fault: number): VvcError {
  return new VvcError('invalid-bitstream', `Slice data of picture ${poc} in layer ${layerId} ${FAULT_TEXTS[fault]}`);
}

export function hashError({ poc, layerId, hash }: CodedPicture): VvcError {
  return new VvcError('hash-mismatch', `Picture ${poc} in layer ${layerId} does not match its ${hash?.type} hash`);
}

/** Follows damage from a picture to those that predict from it, until an intra picture or a GDR's recovery ends it. */
export class DamageTracker {
  readonly #damaged = new Set<number>();
  /** By layer, the recovery point of the first GDR picture since the last fault. */
  readonly #recoveryPoc = new Map<number, number>();

  isDamaged(id: number): boolean {
    return this.#damaged.has(id);
  }

  /** Notes a fault in the picture itself. */
  mark(id: number): void {
    this.#damaged.add(id);
    this.#recoveryPoc.clear();
  }

  /** Notes a decoded picture, in decoding order. */
  follow({ id, poc, layerId, ph, slices }: CodedPicture): void {
    if (!this.#damaged.size || this.isDamaged(id)) return;
    if (ph.ph_gdr_pic_flag && !this.#recoveryPoc.has(layerId))
      this.#recoveryPoc.set(layerId, poc + ph.ph_recovery_poc_cnt);
    const damaged = slices.flatMap(({ references }) => references.flat()).filter((other) => this.isDamaged(other.id));
    // A GDR refresh does not repair damage that comes from another layer.
    if (damaged.some(({ isInterLayer }) => isInterLayer)) this.#recoveryPoc.delete(layerId);
    if (damaged.length && poc < (this.#recoveryPoc.get(layerId) ?? Infinity)) this.#damaged.add(id);
  }

  forget(id: number): void {
    this.#damaged.delete(id);
  }
}
