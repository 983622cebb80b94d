/** When a track begins in a fragment, in ticks: when its first sample is decoded, or else when the edit list has it shown. */
export interface FragmentStart {
  time: number;
  isPresentation?: boolean;
}

/** Fragments need not say when they start. This keeps what an index or an earlier read of the same file has told. */
export class FragmentStarts {
  /** Whether a fragment has come that does not say. */
  areNeeded = false;
  private readonly starts = new Map<string, FragmentStart>();

  /** `position` is that of the moof box. */
  note(position: number, trackId: number, start: FragmentStart): void {
    const key = `${position} ${trackId}`;
    if (!this.starts.has(key)) this.starts.set(key, start);
  }

  /** The start of a fragment that does not say. `counted` is known to a reader that has come through the one before. */
  of(position: number, trackId: number, counted?: number): FragmentStart | undefined {
    this.areNeeded = true;
    if (counted === undefined) return this.starts.get(`${position} ${trackId}`);
    this.note(position, trackId, { time: counted });
    return { time: counted };
  }
}
