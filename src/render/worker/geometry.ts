import type { FrameDescription } from '../../decoder/video-frame-init.js';
import { type ShownDescription, type Size, turned } from '../description.js';

/** Where pixels lie in a plane: the centre of the first, with that of the first sample as 0, and the steps to the next. */
export interface Sampling {
  left: number;
  top: number;
  stepX: number;
  stepY: number;
}

/** Across and down. */
type Offset = readonly [number, number];

/** How the pixels of an image relate to a picture's planes. */
export interface Geometry {
  /** In pixels, along the rows and columns of the planes. */
  width: number;
  height: number;
  luma: Sampling;
  chroma: Sampling;
  /** Where in the image the first pixel of the planes goes, and the ways to those of the next column and row. */
  origin: Offset;
  nextColumn: Offset;
  nextRow: Offset;
}

/** Where the first chroma sample lies, in luma samples, by Chroma420LocType. */
// prettier-ignore
const CHROMA_SITES: Offset[] = [[0, 0.5], [0.5, 0.5], [0, 0], [0.5, 0], [0, 1], [0.5, 1]];
/** Right, and then clockwise. */
// prettier-ignore
const DIRECTIONS: Offset[] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/** Lays a picture out in an image of the given size. */
export function geometryOf(description: ShownDescription, size: Size): Geometry {
  const [width, height] = turned(size, description);
  const shown = description.crop ?? { ...description, left: 0, top: 0 };
  const [stepX, stepY] = [shown.width / width, shown.height / height];
  const luma = { left: shown.left + (stepX - 1) / 2, top: shown.top + (stepY - 1) / 2, stepX, stepY };

  const { rotation = 0, flip = false } = description.orientation ?? {};
  const [nextColumn, nextRow] = [0, 1].map((quarter): Offset => {
    const [across, down] = DIRECTIONS[(rotation / 90 + quarter) % 4];
    return [flip ? -across : across, down];
  });
  const start = (axis: number) => (nextColumn[axis] + nextRow[axis] < 0 ? size[axis] - 1 : 0);
  const chroma = chromaSampling(luma, description);
  return { width, height, luma, chroma, origin: [start(0), start(1)], nextColumn, nextRow };
}

function chromaSampling(luma: Sampling, { chromaFormat, colour }: FrameDescription): Sampling {
  if (chromaFormat === '4:2:2') return { ...luma, left: luma.left / 2, stepX: luma.stepX / 2 };
  if (chromaFormat !== '4:2:0') return luma;
  const [across, down] = CHROMA_SITES[colour.chromaLocation] ?? CHROMA_SITES[0];
  return { left: (luma.left - across) / 2, top: (luma.top - down) / 2, stepX: luma.stepX / 2, stepY: luma.stepY / 2 };
}
