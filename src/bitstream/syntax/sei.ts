/** A decoded picture hash SEI message. */
export interface PictureHash {
  type: 'md5' | 'crc' | 'checksum';
  /** For luma alone or for all three components: 16, 2 or 4 bytes each, most significant first. */
  digests: Uint8Array[];
}

/** What a frame-field information SEI message says of a field. */
export interface FieldInfo {
  isBottom: boolean;
  /** Which neighbour in output order is the other half of the frame, if the message says. */
  pairedWith?: 'previous' | 'next';
}

/** The grain of one range of intensities, which are in 8 bits. */
export interface IntensityInterval {
  lowerBound: number;
  upperBound: number;
  fg_comp_model_value: number[];
}

/** What a film grain characteristics SEI message says of the grain. */
export interface FilmGrainCharacteristics {
  fg_model_id: number;
  fg_separate_colour_description_present_flag: number;
  fg_blending_mode_id: number;
  fg_log2_scale_factor: number;
  /** For Y, Cb and Cr; empty for one without grain. */
  components: IntensityInterval[][];
}

/** The SEI messages that bear on decoding or display. */
export interface SeiMessages {
  hash?: PictureHash;
  field?: FieldInfo;
  preferred_transfer_characteristics?: number;
  /** In cd/m², as is the most that the mastering display gives. 0 means unknown. */
  max_content_light_level?: number;
  masteringLuminance?: number;
  /** A sample aspect ratio information message; without a ratio it cancels the one before. */
  aspect?: { ratio?: [number, number]; persists: boolean };
  /** Without characteristics it cancels the one before. */
  filmGrain?: { characteristics?: FilmGrainCharacteristics; persists: boolean };
  /** A display orientation message; without a transform it cancels the one before. */
  orientation?: { display_orientation_transform_type?: number; persists: boolean };
}
