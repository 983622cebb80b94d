// Runs in the page. Screenshots are too slow to see every frame, so this reads the canvas each time it is drawn on.
import type { VvcOutput } from '../../../src/pipeline/types.js';
import { FRAME_RATE, readTestCard, type Reading } from './test-card.js';

export interface Sighting extends Reading {
  /** The element's clock when the frame was drawn. */
  currentTime: number;
  /** Size of the picture. */
  width: number;
  height: number;
}

const WIDTH = 64;
const HEIGHT = 54;

const canvas = new OffscreenCanvas(WIDTH, HEIGHT).getContext('2d', { willReadFrequently: true })!;
canvas.imageSmoothingEnabled = false;

export { readTestCard };

/** Reads the test card in anything that a canvas can draw. */
export function readImage(image: CanvasImageSource): Reading {
  canvas.clearRect(0, 0, WIDTH, HEIGHT);
  canvas.drawImage(image, 0, 0, WIDTH, HEIGHT);
  return readTestCard(canvas.getImageData(0, 0, WIDTH, HEIGHT).data, WIDTH, HEIGHT);
}

/** Returns a list that grows by one reading for each frame drawn. */
export function recordFrames(video: HTMLVideoElement, output: VvcOutput): Sighting[] {
  const sightings: Sighting[] = [];
  output.frames$.subscribe(({ width, height }) => {
    const { currentTime } = video;
    sightings.push({ ...readImage(output.canvas!), currentTime, width, height });
  });
  return sightings;
}

/**
 * Listens to an element that plays the test media at normal speed. Returns a list that gets, for each beep, the seconds
 * by which it sounded after its frame was drawn.
 */
export function recordBeeps(video: HTMLVideoElement, sightings: Sighting[], output: VvcOutput): number[] {
  const context = new AudioContext();
  const analyser = new AnalyserNode(context, { fftSize: 32768 });
  context.createMediaElementSource(video).connect(analyser).connect(context.destination);
  const sound = new Float32Array(analyser.fftSize);
  const offsets: number[] = [];
  let drawnAt: number | undefined;
  output.frames$.subscribe(() => {
    const frameInSecond = sightings.at(-1)!.frame! % FRAME_RATE;
    if (frameInSecond === 0) drawnAt = context.currentTime;
    if (frameInSecond < 8 || drawnAt === undefined) return;
    analyser.getFloatTimeDomainData(sound);
    const onset = sound.findIndex((value) => Math.abs(value) > 0.02);
    offsets.push(onset < 0 ? Infinity : context.currentTime - (sound.length - onset) / context.sampleRate - drawnAt);
    drawnAt = undefined;
  });
  return offsets;
}
