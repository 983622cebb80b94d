import { readFileSync } from 'node:fs';
import type { SoundRun } from '../../src/sound/runs.js';
import { demux } from '../containers/support/demux.js';

export const fixture = (name: string) => new Uint8Array(readFileSync(new URL(`fixtures/${name}`, import.meta.url)));

/** All the sound of a file, in the track that was announced last. */
export function soundOf(bytes: Uint8Array, options?: Parameters<typeof demux>[1]): SoundRun {
  const { tracks, audio } = demux(bytes, options);
  return { track: tracks.at(-1)!.audio!, samples: audio };
}

/** The samples of each channel in FLAC frames of constant and verbatim subframes. */
export function planesOf(runs: SoundRun[]): number[][] {
  const planes = Array.from({ length: runs[0].track.channels }, (): number[] => []);
  for (const { data } of runs.flatMap(({ samples }) => samples)) {
    const frame = Buffer.from(data);
    const width = (frame[3] & 14) === 8 ? 2 : 3;
    const length = frame.readUInt16BE(5) + 1;
    let at = 8;
    for (const plane of planes) {
      const step = frame[at++] ? width : 0;
      for (let i = 0; i < length; i++) plane.push(frame.readIntBE(at + i * step, width) / 2 ** (8 * width - 1));
      at += step * length || width;
    }
  }
  return planes;
}

/** The amplitude at 440 Hz in the middle of a plane, and the share of the power that is there. */
export function toneOf(plane: number[], sampleRate: number): { amplitude: number; purity: number } {
  const period = sampleRate / 440;
  const start = Math.floor(plane.length / 3);
  const middle = plane.slice(start, start + Math.round(Math.floor(start / period) * period));
  const mean = (term: (value: number, phase: number) => number) =>
    middle.reduce((sum, value, i) => sum + term(value, (2 * Math.PI * i) / period), 0) / middle.length;
  const amplitude =
    2 *
    Math.hypot(
      mean((v, phase) => v * Math.sin(phase)),
      mean((v, phase) => v * Math.cos(phase)),
    );
  return { amplitude, purity: amplitude && amplitude ** 2 / 2 / mean((value) => value ** 2) };
}
