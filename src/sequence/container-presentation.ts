import type { ColourDescription, Orientation } from './types.js';

/** A container may leave the range unspecified, like the other fields. None that we read gives the chroma siting. */
export type ContainerColour = Omit<ColourDescription, 'chromaLocation' | 'fullRange'> & { fullRange?: boolean };

/** The part of a picture that is to be shown, in luma samples. */
export interface Crop {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** What a container says of how its pictures are shown. The stream itself overrules the size. */
export interface ContainerPresentation {
  width: number;
  height: number;
  colour?: ContainerColour;
  crop?: Crop;
  sampleAspectRatio?: readonly [number, number];
  orientation?: Orientation;
}
