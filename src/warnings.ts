/** What the player left out or mended, for programs. The message of the warning says it for people. */
export type VvcWarningCode =
  /** A track is in a format that cannot be played here. */
  | 'unplayable-track'
  /** A sound track is empty, starts late, ends early or has holes, and silence stands in. */
  | 'missing-sound'
  /** The container's times disagree with the output order of the pictures, or are missing. */
  | 'mended-times'
  /** The container's clock jumps, and the parts were joined. */
  | 'clock-jump'
  /** Pictures that the stream holds are not shown. */
  | 'omitted-pictures'
  /** The stream asks for something that is not done, and plays without it. */
  | 'ignored-feature';

/** Something that was left out or mended. Playback carries on. */
export interface Warning {
  code: VvcWarningCode;
  message: string;
}
