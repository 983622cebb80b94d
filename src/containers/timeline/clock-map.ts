/** The jumps that have been found in the clock of a file, so that every read of it joins them alike. */
export class ClockMap {
  private readonly jumps: { position: number; shift: number }[] = [];

  constructor(private readonly base = 0) {}

  /** The seconds to add to a time that the container gives at a position. */
  offsetAt(position = Infinity): number {
    return this.jumps.reduce((sum, jump) => (jump.position <= position ? sum + jump.shift : sum), this.base);
  }

  /** Moves the times from a position on. */
  add(position: number, shift: number): void {
    this.jumps.push({ position, shift });
  }
}
