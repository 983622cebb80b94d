import { VvcError } from '../errors.js';

/** Counts the faults that a command survives. */
export class Faults {
  private count = 0;
  private first?: VvcError;

  readonly add = (error: VvcError): void => {
    this.count++;
    this.first ??= error;
  };

  /** Throws one error with the count and the first cause, if there was any fault. */
  check(): void {
    const { count, first } = this;
    if (!first) return;
    const counted = count === 1 ? '1 fault in the stream' : `${count} faults in the stream, the first`;
    throw new VvcError(first.code, `${counted}: ${first.message}`);
  }
}
