import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { indexedStreams } from '../conformance/streams.js';
import { publicStreams } from '../support/public-streams.js';
import { accessUnitStarts, toAnnexB } from './annex-b.js';

const STREAMS = [
  { name: 'RA', file: 'RitualDance_1920x1080_60_10_420_37_RA.266', md5: '5d65ef4408150900fbe93db3013c2e05' },
  { name: 'LD', file: 'RitualDance_1920x1080_60_10_420_32_LD.266', md5: '2ecd302d384f620db9cd87c61c16487a' },
];

/** Where entropy decoding and residuals weigh most, by part of their names. */
const HIGH_RATE = ['TRANS_C_', 'CCALF_A_', 'IP_B_Nokia', 'res_change_without_RPR'];

export interface Stream {
  name: string;
  path: string;
  /** Where each access unit starts, and then the end of the file. */
  boundaries: number[];
  pictures: number;
  /** Absent when the stream was shortened. */
  md5?: string;
}

/** Any file that the command decodes. */
export interface Clip {
  name: string;
  /** Leads are averaged over the clips of a set. */
  set: string;
  path: string;
  md5?: string;
}

export interface Settings {
  /** Read at first use, since some sections need no public stream. */
  streams(): Stream[];
  clips(): Clip[];
  repeats: number;
  threads: number[];
  peers: string[];
  against: string[];
}

/** A folder for the length of the run. */
export const SCRATCH = mkdtempSync(join(tmpdir(), 'vvc-bench-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true }));

/** The benchmark streams, cut to their first `limit` pictures in decoding order. */
export const loadStreams = (limit: number): Stream[] =>
  STREAMS.map(({ name, file, md5 }) => {
    const bytes = readFileSync(join(publicStreams('benchmark'), file));
    const starts = accessUnitStarts(bytes);
    const boundaries = [...starts, bytes.length].slice(0, limit + 1);
    const path = join(SCRATCH, `${name}.266`);
    writeFileSync(path, bytes.subarray(0, boundaries.at(-1)));
    return { name, path, boundaries, pictures: boundaries.length - 1, md5: limit >= starts.length ? md5 : undefined };
  });

/** 160 pictures of a 4K broadcast, as a raw stream. */
export function uhdStream(): Buffer {
  const file = join(publicStreams('broadcast'), 'VVC_HDR_UHDTV1_OpenGOP_3840x2160_50fps_HLG10_40frames.ts');
  const endOfSequence = Buffer.of(0, 0, 1, 0, (21 << 3) | 1);
  return Buffer.concat(
    Array(4)
      .fill([toAnnexB([readFileSync(file)]), endOfSequence])
      .flat(),
  );
}

/** Some peers read no container. */
function rawCopy(path: string): string {
  const copy = join(SCRATCH, `${basename(path)}.266`);
  writeFileSync(copy, toAnnexB([readFileSync(path)]));
  return copy;
}

/** The files that were given, or else the benchmark streams and the high-rate set. */
export function loadClips(files: string[], streams: () => Stream[]): Clip[] {
  if (files.length) return files.map((path) => ({ name: basename(path), set: 'Files', path }));
  const highRate = indexedStreams().filter(({ path }) => HIGH_RATE.some((part) => basename(path).includes(part)));
  return [
    ...streams().map((stream) => ({ ...stream, set: 'RitualDance' })),
    ...highRate.map(({ path, md5 }) => ({ name: basename(path), set: 'High-rate set', path: rawCopy(path), md5 })),
  ];
}
