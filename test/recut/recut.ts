// Cuts, relabels, restamps and joins our streams at random, as packagers, remuxers and advert servers do.
import fc from 'fast-check';
import { join } from '../containers/support/demux.js';
import { segments as fragments } from '../containers/support/rewrap.js';
import { annexB, packetsOf, pat, pes, pidOf, pmt, VIDEO_PID } from '../containers/support/transport-stream.js';
import { DELAY, FILMS, RATE, timed, type Picture } from './films.js';

export const SOUND_PID = 0x101;
const TABLE_PID = 0x20;
export const SOUND_FRAME = 1024 / 48_000;
const FRAMES_IN_PACKET = 9;

const RESTAMPS = {
  none: (pictures: Picture[]) => pictures,
  /** FFmpeg gives the first picture of a segment the time at which the segment before ends. */
  'moved at each cut': (pictures: Picture[], cuts: number[]) =>
    pictures.map((picture, i) => {
      const end = Math.max(...pictures.slice(0, i).map(({ presentationTime }) => presentationTime)) + 1 / RATE;
      return cuts.includes(i) && picture.presentationTime > end ? { ...picture, presentationTime: end } : picture;
    }),
  /** GPAC takes the order count of an IDR picture to be 0. */
  'late by POC': (pictures: Picture[]) => {
    let lateness = 0;
    return pictures.map((picture) => {
      const { kind, presentationTime } = picture;
      if (kind.startsSequence) lateness = kind.nalType === 'IDR_N_LP' ? kind.poc / RATE : 0;
      return kind.startsSequence ? picture : { ...picture, presentationTime: presentationTime + lateness };
    });
  },
  /** FFmpeg has no other times for a raw stream. */
  'in decoding order': (pictures: Picture[]) =>
    pictures.map((picture) => {
      const time = picture.decodeTime + DELAY / RATE;
      return { ...picture, presentationTime: time, decodeTime: time };
    }),
};

const keyOf = <T extends object>(object: T) => fc.constantFrom(...(Object.keys(object) as (keyof T)[]));
const fraction = fc.integer({ min: 1, max: 999 }).map((thousandths) => thousandths / 1000);

const recipes = fc.record({
  film: keyOf(FILMS),
  start: fc.constantFrom(1, 10, 4321.5),
  restamp: keyOf(RESTAMPS),
  delivery: fc.constantFrom('fragments', 'transport segments', 'file'),
  container: fc.constantFrom('mp4', 'fragmented mp4', 'matroska', 'mpeg-ts'),
  cutsAt: fc.constantFrom('random-access points', 'pictures', 'packets'),
  cuts: fc.array(fraction, { minLength: 1, maxLength: 9 }),
  streamType: fc.constantFrom(0x33, 0x33, 0x06, 0x24, 0xd2),
  hasTablesOnce: fc.boolean(),
  viewing: fc.constantFrom(
    'straight through',
    'from the middle',
    'from the middle, then all',
    'with an advert',
    'from inside an advert',
  ),
  middle: fraction,
  canReload: fc.boolean(),
});

export const recipeFor = (seed: number) => fc.sample(recipes, { seed, numRuns: 1, unbiased: true })[0];
export type Recipe = ReturnType<typeof recipeFor>;

/** The indices of the pictures that open a segment, other than the first. */
function cutsOf(pictures: Picture[], { cutsAt, cuts, restamp, viewing }: Recipe): number[] {
  const indices = [...pictures.keys()].slice(1);
  // Adverts go in at random-access points, and GPAC cuts nowhere else.
  if (cutsAt === 'random-access points' || viewing.includes('advert') || restamp === 'late by POC')
    return indices.filter((i) => pictures[i].kind.isRandomAccess);
  // FFmpeg cuts where a picture is shown after all the earlier ones.
  const isLatest = (i: number) => pictures.slice(0, i).every(({ frame }) => frame < pictures[i].frame);
  const allowed = restamp === 'none' ? indices : indices.filter(isLatest);
  return [...new Set(cuts.map((cut) => allowed[Math.floor(cut * allowed.length)]))].sort((a, b) => a - b);
}

/** An ADTS frame that holds its own number. */
const soundFrame = (number: number) =>
  join([0xff, 0xf1, 0x4c, 0x80, 7, 0x1f, 0xfc, number >> 8, number & 255], Array(47).fill(1));

/** The packets of each picture, with those of the sound that is sent before it. Sound starts with the first picture. */
function transportUnits(pictures: Picture[], start: number): Uint8Array[] {
  let sent = 0;
  return pictures.map(({ nalUnits, presentationTime, decodeTime }, i) => {
    const sound: Uint8Array[] = [];
    for (; sent * SOUND_FRAME < (i + 1) / RATE; sent += FRAMES_IN_PACKET) {
      const frames = join(...Array.from({ length: FRAMES_IN_PACKET }, (_, n) => soundFrame(sent + n)));
      sound.push(pes(SOUND_PID, frames, start + sent * SOUND_FRAME, start + sent * SOUND_FRAME));
    }
    return join(pes(VIDEO_PID, annexB(nalUnits), presentationTime, decodeTime), ...sound);
  });
}

function transportSegments(pictures: Picture[], cuts: number[], recipe: Recipe) {
  const streams: [number, number][] = [
    [recipe.streamType, VIDEO_PID],
    [0x0f, SOUND_PID],
  ];
  const tables = join(pat([1, TABLE_PID]), pmt(TABLE_PID, streams));
  const units = transportUnits(pictures, recipe.start).map(packetsOf);
  const packets = units.flat();
  const isAnywhere = recipe.cutsAt === 'packets' && !recipe.viewing.includes('advert') && recipe.restamp === 'none';
  const placeOf = (cut: number, i: number) =>
    units.slice(0, cut).flat().length + (isAnywhere ? Math.floor(recipe.cuts[i] * 7919) % units[cut].length : 0);
  const places = [0, ...cuts.map(placeOf), packets.length];
  // Every muxer counts the packets of a PID on from one PES packet to the next.
  const counts = new Map<number, number>();
  for (const packet of packets) {
    packet[3] = (packet[3] & 0xf0) | ((counts.get(pidOf(packet)) ?? 0) & 15);
    counts.set(pidOf(packet), (counts.get(pidOf(packet)) ?? 0) + 1);
  }
  const segments = places
    .slice(1)
    .map((end, i) => join(i && recipe.hasTablesOnce ? [] : tables, ...packets.slice(places[i], end)));
  // A picture belongs to the segment in which it starts.
  const firsts = cuts.map((cut, i) => cut + Number(places[i + 1] > units.slice(0, cut).flat().length));
  return { segments, firsts, init: undefined };
}

/** The film of a recipe: with its right times, as the tools have stamped it, and in segments. */
export function recut(recipe: Recipe) {
  const good = timed(FILMS[recipe.film], recipe.start);
  const cuts = cutsOf(good, recipe);
  const stamped = RESTAMPS[recipe.restamp](good, cuts);
  const isTransport =
    recipe.delivery === 'file' ? recipe.container === 'mpeg-ts' : recipe.delivery === 'transport segments';
  const [init, ...segments] = fragments(stamped, (_, index) => cuts.includes(index));
  const pieces = isTransport ? transportSegments(stamped, cuts, recipe) : { init, segments, firsts: cuts };
  return { good, stamped, ...pieces, firsts: [0, ...pieces.firsts], isTransport };
}

export type Recut = ReturnType<typeof recut>;
