// Takes a recut film through the demuxers, the store and the pipeline, on virtual time, as a player would.
import { expect } from 'vitest';
import { EarlierSegments } from '../../plugin/adapter/earlier-segments.js';
import { SegmentDirectory } from '../../plugin/adapter/segment-directory.js';
import { TsReader } from '../../plugin/adapter/ts-reader.js';
import { demuxSegment } from '../../src/containers/mp4/demux-segment.js';
import { Mp4Demuxer } from '../../src/containers/mp4/demuxer.js';
import { Remuxer } from '../../src/containers/remuxer.js';
import { Timeline } from '../../src/containers/timeline/timeline.js';
import type { AudioSample, Demuxed } from '../../src/containers/types.js';
import { SampleReader, type ReadSample } from '../../src/mse/sample-reader.js';
import { registerHost } from '../../src/shell/host.js';
import { byKind, collect, join, openFile, slicesOf, upTo } from '../containers/support/demux.js';
import { WRITERS } from '../containers/support/rewrap.js';
import { frameAt, TestStore, timeOf } from '../mse/samples.js';
import { startPlayback } from '../pipeline/support/playback.js';
import { FILMS, timed } from './films.js';
import { recipeFor, recut, SOUND_FRAME, type Recipe, type Recut } from './recut.js';

const ADVERT_FRAMES = 64;
const urlOf = (index: number) => `https://film.invalid/${index}`;

/** What a SourceBuffer does with the bytes that it is given. */
function sourceBuffer(store: TestStore) {
  const samples: ReadSample[] = [];
  let reader: SampleReader;
  const receive = (item: Demuxed) => {
    expect(item.kind).not.toBe('damage');
    if (item.kind === 'tracks') reader = new SampleReader(item.tracks.video!);
    if (item.kind === 'video') samples.push(reader.read(item.sample));
  };
  const timeline = new Timeline(receive, { isSegmented: true });
  const demuxer = new Mp4Demuxer(timeline.push);
  return (parts: (Uint8Array | undefined)[], timestampOffset: number, periodStart = 0) => {
    for (const part of parts) if (part) demuxer.push(part);
    timeline.flush();
    store.append(samples.splice(0), {
      timestampOffset,
      appendWindowStart: Math.max(timeOf(periodStart) - 0.1, 0),
      appendWindowEnd: Infinity,
    });
  };
}

function remux(items: Demuxed[]) {
  const remuxer = new Remuxer('video');
  items.forEach((item) => remuxer.push(item));
  return remuxer.take();
}

/** Appends segments by their index, and loads earlier ones for the pipeline. */
function playerOf(film: Recut, recipe: Recipe, store: TestStore) {
  const append = sourceBuffer(store);
  const reader = new TsReader();
  const sound: AudioSample[] = [];
  const readTs = (sn: number) =>
    reader.read(film.segments[sn], { sn, level: 0, cc: 0, start: timeOf(film.firsts[sn]) }) ?? [];
  const indexOf = (url: string) => Number(url.split('/').at(-1));
  const directory = new SegmentDirectory(() => Promise.reject());
  directory.addPlaylist(['#EXTM3U', ...film.segments.map((_, i) => `#EXTINF:1,\n${urlOf(i)}`)].join('\n'), urlOf(0));
  const earlier = new EarlierSegments(
    directory,
    async ({ url }) => film.segments[indexOf(url)],
    async (run) =>
      film.init
        ? demuxSegment([film.init, ...run.map(([, bytes]) => bytes)])
        : run.flatMap(([{ url }]) => readTs(indexOf(url))),
  );
  let needsInit = true;
  return {
    sound,
    earlier,
    load(index: number, delay = 0, periodStart = 0) {
      directory.note({ url: urlOf(index) });
      const items = film.isTransport ? readTs(index) : [];
      sound.push(...byKind(items).audio);
      expect(byKind(items).damage).toEqual([]);
      const { init, media } =
        (film.isTransport ? remux(items) : { init: film.init, media: film.segments[index] }) ?? {};
      append([needsInit ? init : undefined, media], timeOf(delay) - recipe.start, periodStart);
      needsInit = false;
    },
    /** Half of the adverts are in another codec, and the others come from the same encoder as the open-GOP film. */
    loadAdvert(at: number) {
      needsInit = true;
      if (recipe.hasTablesOnce) return void store.noteBreak();
      const pictures = timed(FILMS['open GOP'].slice(0, ADVERT_FRAMES), recipe.start);
      append([WRITERS['fragmented mp4'](pictures)], timeOf(at) - recipe.start, at);
      return upTo(ADVERT_FRAMES, at);
    },
  };
}

/** Each frame of sound that has come is at its own time, as the first picture is at `start`. */
function expectSoundInPlace(sound: AudioSample[], start: number, isWhole: boolean) {
  const numbers = sound.map(({ data }) => (data[0] << 8) | data[1]);
  const errors = sound.map(({ presentationTime }, i) => Math.abs(presentationTime - start - numbers[i] * SOUND_FRAME));
  expect(Math.max(0, ...errors)).toBeLessThan(timeOf(0.5));
  if (isWhole) expect(numbers).toEqual(upTo(Math.max(...numbers, -1) + 1));
}

/** Fills the store. Gives the frames of the element's timeline that are to be shown, and the slice that each has. */
async function load(recipe: Recipe, film: Recut, store: TestStore) {
  const all = upTo(film.good.length);
  if (recipe.delivery === 'file') {
    const file = await openFile(film.isTransport ? join(...film.segments) : WRITERS[recipe.container](film.stamped));
    const { items, audio } = await collect(file.read());
    expectSoundInPlace(audio, 0, true);
    const { init, media } = remux(items)!;
    sourceBuffer(store)([init, media], 0);
    return { wanted: all, placeOf: (frame: number) => frame };
  }

  const player = playerOf(film, recipe, store);
  const indices = upTo(film.segments.length);
  const middle = 1 + Math.floor(recipe.middle * (indices.length - 1));
  const [before, after] = [indices.slice(0, middle), indices.slice(middle)];
  const breakAt = film.firsts[middle];
  const hasAdvert = recipe.viewing.includes('advert');
  const placeOf = (frame: number) => frame + (hasAdvert && frame >= breakAt ? ADVERT_FRAMES : 0);
  const earlier = recipe.canReload ? player.earlier : undefined;
  if (hasAdvert) {
    const isWatched = recipe.viewing === 'with an advert';
    for (const index of isWatched ? before : []) player.load(index);
    const advert = player.loadAdvert(breakAt) ?? [];
    for (const index of after) player.load(index, ADVERT_FRAMES, placeOf(breakAt));
    const wanted = [...(isWatched ? all.slice(0, breakAt) : []), ...advert, ...all.slice(breakAt).map(placeOf)];
    return { wanted, placeOf, earlier, seeksTo: isWatched ? undefined : wanted[0] };
  }
  // A player loads the first segment before it can seek.
  const order = { 'straight through': indices, 'from the middle': [0, ...after] }[recipe.viewing] ?? [
    0,
    ...after,
    ...before.slice(1),
  ];
  for (const index of order) player.load(index);
  expectSoundInPlace(player.sound, recipe.start, recipe.viewing === 'straight through');
  if (recipe.viewing !== 'from the middle') return { wanted: all, placeOf, earlier };
  // The viewer seeks to the picture with which a segment opens.
  const opening = (recipe.canReload ? film.good : film.stamped).at(Math.min(breakAt, all.length - 1))!;
  const latest = frameAt(opening.presentationTime - recipe.start);
  const skipped = film.good.slice(film.firsts[1], recipe.canReload ? 0 : breakAt).map(({ frame }) => frame);
  const wanted = all.slice(latest).filter((frame) => !skipped.includes(frame));
  return { wanted, placeOf, earlier, seeksTo: wanted[0] ?? latest };
}

/** Every picture shows once, in order and on time, but for as many as the warnings admit to. */
export async function expectRightViewing(seed: number): Promise<void> {
  const recipe = recipeFor(seed);
  const film = recut(recipe);
  const store = new TestStore();
  const { wanted, placeOf, earlier, seeksTo } = await load(recipe, film, store);
  const length = placeOf(film.good.length - 1) + 1;
  const playback = startPlayback(store, length);
  const { outlet, element, seen } = playback;
  registerHost(element as never, { loadReferences: earlier && ((request) => earlier.before(request)) });
  const pictures = new Map(film.good.map((picture) => [placeOf(picture.frame), picture]));
  const strays: number[] = [];
  outlet.frames$.subscribe(({ time }) => {
    const picture = pictures.get(frameAt(time));
    const isOther = picture && `${slicesOf([picture])}` !== `${slicesOf([store.sampleAt(time)!])}`;
    if (isOther || Math.abs(time - timeOf(frameAt(time))) > timeOf(0.25)) strays.push(frameAt(time));
  });
  if (seeksTo !== undefined) {
    await playback.wait(0.5);
    seen.frames.splice(0, seen.frames.length - Number(seen.frames.at(-1) === seeksTo));
    element.currentTime = timeOf(seeksTo + 0.5);
    await playback.wait(1);
  }
  element.play();
  await playback.wait(timeOf(length - (seeksTo ?? 0)) + 2);

  const losses = playback.eventsOf('warning').filter(({ code }) => code === 'omitted-pictures');
  const admitted = losses.reduce((sum, { message }) => sum + parseInt(message), 0);
  const mayLose = !recipe.canReload && recipe.delivery !== 'file' && seeksTo !== undefined;
  const context = JSON.stringify({ ...recipe, firsts: film.firsts });
  expect(
    seen.events.filter((event) => 'error' in event),
    context,
  ).toEqual([]);
  expect(`${strays}`, `${context} strays`).toBe('');
  const lost = wanted.filter((frame) => !seen.frames.includes(frame));
  expect(mayLose ? '' : `${lost}`, context).toBe('');
  expect(seen.frames, context).toEqual(wanted.filter((frame) => !lost.includes(frame)));
  expect(admitted, `${context} ${lost}`).toBe(lost.length);
  expect(element.ended, context).toBe(true);
}
