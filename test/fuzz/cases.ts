import { readdirSync, readFileSync } from 'node:fs';
import { isSlice } from '../../src/bitstream/nal-unit.js';
import { concat } from '../../src/containers/bytes.js';
import { DetectingDemuxer } from '../../src/containers/demux-stream.js';
import { segments } from '../containers/support/rewrap.js';
import { emsg, ID3_SCHEME, id3Tag } from '../text/streams.js';
import { captioned, withId3 } from '../text/wrapped.js';
import { mutate } from './mutate.js';
import { Random } from './random.js';

export type AccessUnits = Uint8Array[][];

/**
 * What is mutated, and what takes it: a file and the demuxers; headers and the parsers alone, which is quick;
 * headers and the decoder; slice data and the decoder; captions, subtitles and tags, and their decoders;
 * a file and the packager; an encrypted file and the decryptor.
 */
export const TARGETS = ['containers', 'parsers', 'headers', 'slices', 'text', 'packaging', 'decryption'] as const;
export type Target = (typeof TARGETS)[number];

/** The targets that need the core are slow, so they get fewer turns. */
const TURNS: Target[] = [
  'containers',
  'parsers',
  'containers',
  'parsers',
  'headers',
  'containers',
  'parsers',
  'slices',
  'text',
  'packaging',
  'decryption',
];

export interface Case {
  target: Target;
  /** The media that it was made from. */
  origin: string;
  /** The input as a file. */
  bytes: Uint8Array;
  /** Empty for the containers. */
  accessUnits: AccessUnits;
  clean: AccessUnits;
  random: Random;
}

const MEDIA = new URL('../../examples/media/', import.meta.url);
const read = (...paths: string[]) => concat(paths.map((path) => new Uint8Array(readFileSync(new URL(path, MEDIA)))));
const filesIn = (folder: string) =>
  readdirSync(new URL(folder, MEDIA))
    .sort()
    .map((name) => `${folder}/${name}`);

/** The places where a container keeps its structure: box types, TS packet headers, Matroska elements, FLV tags. */
function structureOf(bytes: Uint8Array): number[] {
  const marks =
    /moo[vf]|tra[kf]|(mv|tk|md|tf)hd|hdlr|elst|st(s[dczs]|ts|co)|ctts|vvcC|vv[ci]1|mp4a|esds|emsg|tx3g|ID3|trex|tfdt|trun|mdat|avcC|enc[va]|sinf|[st]enc|seig|G[@-_]|\x1fC\xb6u|[VAS]_[AMT]|[\x08\x09]\0[^]{5}\0{4}/g; // eslint-disable-line no-control-regex
  return [0, ...[...Buffer.from(bytes).toString('latin1').matchAll(marks)].map((match) => match.index)];
}

const REAL_WORLD_FILES = [
  'time/no-offsets.mp4',
  'time/clock-restart.ts',
  'time/private-stream-type.m2ts',
  'extras/enhanced.flv',
  'picture/turned-90.mp4',
  'picture/turned-180.mkv',
  'extras/subtitles.mkv',
  'extras/subtitles.mp4',
  ...['latm.ts', 'ac3.ts', 'mp2.ts', 'opus.ts', 'mp3.mp4', 'pcm.mov', 'ac3-then-aac.mp4'].map(
    (name) => `sound/${name}`,
  ),
  ...['eac3-5.1', 'flac', 'vorbis', 'default-second'].map((name) => `sound/${name}.mkv`),
];

const containers = [
  ...filesIn('files').map((path) => [path]),
  ...REAL_WORLD_FILES.map((path) => [`../../test/real-world/${path}`]),
  ...['opus', 'flac', 'two-tracks'].map((name) => [`../../test/sound/fixtures/${name}.flv`]),
  ['muxed/360p.m4s'],
  ['closed-ts/180p-1.ts'],
  ['arc/360p-init.mp4', 'arc/360p-1.m4s', 'arc/540p-init.mp4', 'arc/540p-2.m4s'],
  ['layers/video-init.mp4', 'layers/video-1.m4s'],
  ['tools/all-main-tools.266'],
].map((paths) => {
  // Only a file with its moov box last needs its end.
  const whole = read(...paths);
  const bytes = Buffer.from(whole).indexOf('moov') > 48_000 ? whole : whole.subarray(0, 48_000);
  return { origin: paths.join('+'), bytes, structure: structureOf(bytes) };
});

const uncut = (...paths: string[]) => {
  const bytes = read(...paths);
  return { origin: paths.join('+'), bytes, structure: structureOf(bytes) };
};
const ENCRYPTED = '../../test/real-world/encrypted';
const H264 = '../../test/browser/fixtures/h264';

/** The packager stops at any damage, so its files are not cut short. */
const FILES = {
  containers,
  packaging: [
    ...[...filesIn('files'), 'raw/gdr.266', 'raw/two-layers.266', 'closed-ts/180p-1.ts'].map((path) => uncut(path)),
    ...Array.from({ length: 4 }, () => uncut(`${H264}-init.mp4`, `${H264}-0.m4s`)),
  ],
  decryption: [
    uncut(`${ENCRYPTED}/cenc.mp4`),
    ...['cenc-dash/video', 'cenc-dash/audio', 'cbcs-hls/video', 'cbcs-hls/audio'].map((track) =>
      uncut(...['init.mp4', '1.m4s', '2.m4s'].map((name) => `${ENCRYPTED}/${track}-${name}`)),
    ),
  ],
};

const tag = id3Tag('Title');
const [init, media] = segments(captioned.slice(0, 32), () => false);
for (const [origin, bytes] of Object.entries({
  'ID3 in MPEG-TS': withId3(captioned.slice(0, 32), [
    [0, tag],
    [0.5, tag.subarray(0, 12), tag.subarray(12)],
  ]),
  'emsg boxes': concat([init, emsg(0, ID3_SCHEME, 0, tag), emsg(1, 'urn:example', 500, tag), media]),
})) {
  containers.push({ origin, bytes, structure: structureOf(bytes) });
}

function stream(path: string, ...spans: [from: number, to: number][]) {
  const all: AccessUnits = [];
  const demuxer = new DetectingDemuxer((item) => item.kind === 'video' && all.push(item.sample.nalUnits));
  demuxer.push(read(path));
  demuxer.end();
  return { origin: path, clean: spans.flatMap((span) => all.slice(...span)) };
}

/** A few pictures of each, and the small streams most often, since the time goes into decoding. The last changes size at its 25th. */
const streams = [
  ...filesIn('tools').flatMap((path) => Array(4).fill(stream(path, [0, 5]))),
  stream('tools/all-main-tools.266', [0, 17]),
  stream('colour/bt601-full-8bit.266', [0, 4]),
  stream('raw/two-layers.266', [0, 3]),
  stream('raw/gdr.266', [0, 1], [32, 36]),
  stream('raw/rpr.266', [0, 26]),
];

function mutateNalUnit(accessUnits: AccessUnits, target: Target, random: Random): void {
  // Parameter sets are mostly in the first access unit.
  const index = target !== 'slices' && random.below(2) ? 0 : random.below(accessUnits.length);
  const nalUnits = accessUnits[index];
  const candidates = [...nalUnits.keys()].filter((i) => target !== 'slices' || isSlice(nalUnits[i][1] >> 3));
  if (!candidates.length) return;
  const at = random.pick(candidates);
  const nalUnit = nalUnits[at];
  if (target === 'slices') {
    nalUnits[at] = mutate(nalUnit, 4 + random.below(nalUnit.length), random);
  } else if (random.below(8)) {
    nalUnits[at] = mutate(
      nalUnit,
      random.below(Math.min(nalUnit.length, isSlice(nalUnit[1] >> 3) ? 16 : Infinity)),
      random,
    );
  } else {
    const strangers = random.pick(random.pick(streams).clean);
    nalUnits.splice(at, random.below(2), ...random.pick([[], [nalUnit], [random.pick(strangers)]]));
  }
}

export const targetOf = (index: number, only?: Target): Target => only ?? TURNS[index % TURNS.length];

export function makeCase(seed: number, index: number, only?: Target): Case {
  const random = new Random(seed, index);
  const target = targetOf(index, only);
  if (target === 'text')
    return { target, origin: 'text.ts', bytes: new Uint8Array(), accessUnits: [], clean: [], random };
  const changes = 1 + random.small(6);
  if (target === 'containers' || target === 'packaging' || target === 'decryption') {
    const { origin, structure, bytes: original } = random.pick(FILES[target]);
    let bytes = original;
    for (let i = 0; i < changes; i++) {
      const nearStructure = () => Math.max(random.pick(structure) - 4 + random.small(256), 0);
      const at = random.pick([
        nearStructure,
        nearStructure,
        () => random.small(bytes.length),
        () => random.below(bytes.length),
      ])();
      bytes = mutate(bytes, at, random);
    }
    return { target, origin, bytes, accessUnits: [], clean: [], random };
  }
  const { origin, clean } = random.pick(streams);
  const accessUnits = clean.map((nalUnits) => [...nalUnits]);
  for (let i = 0; i < changes; i++) mutateNalUnit(accessUnits, target, random);
  const bytes = concat(accessUnits.flat().flatMap((nalUnit) => [Uint8Array.of(0, 0, 0, 1), nalUnit]));
  return { target, origin, bytes, accessUnits, clean, random };
}
