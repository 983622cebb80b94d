import { VvcError } from '../../errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { pcmFrameSize } from '../audio/pcm.js';
import { chooseAudio, MAX_AUDIO_TRACKS, type ListedAudio } from '../audio/track.js';
import { ascii } from '../bytes.js';
import { unlessDamaged } from '../damage.js';
import type { AudioChoice, AudioTrack, DemuxOptions, Edit, SubtitleTrack } from '../types.js';
import { readAudioEntry } from './audio-entry.js';
import type { Box } from './boxes.js';
import { readEditList } from './edit-list.js';
import { readOrientation } from './track-matrix.js';
import { isVvcEntry, readVvcEntry, videoFormatOf, type VvcSampleEntry } from './sample-entry.js';

const TRACK_ENABLED = 1;
const SUBTITLE_HANDLERS = ['sbtl', 'subt', 'text'];
/** How many frames of PCM are read as one sample. */
export const PCM_BUNCH_FRAMES = 2048;

/** What samples need from a trak box. */
export interface MovieTrack {
  id: number;
  timescale: number;
  /** What the first edit adds to each time, in ticks. */
  shift: number;
  edits?: Edit[];
  stbl: Box;
  /** For PCM, the bytes of one sample of every channel. Tables may list each of these, and are read in bunches. */
  pcmFrameSize?: number;
}

/** Where a sample lies in the file, and its times in seconds after the edit list. */
export interface SampleLocation {
  track: MovieTrack;
  position: number;
  size: number;
  decodeTime: number;
  presentationTime: number;
  duration: number;
  /** Counted from 1. */
  entryIndex: number;
}

/** What a trex box says of the samples of a track. */
export interface SampleDefaults {
  entryIndex: number;
  duration: number;
  size: number;
}

type SoundTrack = MovieTrack & ListedAudio & { entries: AudioTrack[] };

/** A moov box, as far as it concerns the tracks that we read. */
export interface Movie {
  video?: MovieTrack & { entries: VvcSampleEntry[] };
  audio?: SoundTrack;
  audioChoices?: AudioChoice[];
  subtitles: (MovieTrack & { description: SubtitleTrack })[];
  otherVideoCodec?: string;
  /** By track id. Empty unless the movie is fragmented. */
  defaults: Map<number, SampleDefaults>;
}

/** The times of a sample in seconds, from those in ticks. */
export const sampleTimes = ({ shift, timescale }: MovieTrack, time: number, offset: number, duration: number) => ({
  decodeTime: (time + shift) / timescale,
  presentationTime: (time + offset + shift) / timescale,
  duration: duration / timescale,
});

/** The field after the two dates of a header box: the timescale of mvhd and mdhd, and the id of tkhd. */
export function fieldAfterDates(header: Box): number {
  const { wide, reader } = header.full();
  return reader.skip(2 * wide).uint(4);
}

export function readTrack(trak: Box, stbl: Box, movieTimescale: number, isFragmented: boolean): MovieTrack {
  const timescale = fieldAfterDates(trak.get('mdia').get('mdhd'));
  if (!timescale) throw new VvcError('invalid-container', 'A track has a timescale of 0');
  const elst = trak.find('edts')?.find('elst');
  const editList = elst && readEditList(elst, timescale, movieTimescale || timescale, isFragmented);
  return { id: fieldAfterDates(trak.get('tkhd')), timescale, shift: 0, ...editList, stbl };
}

/** Three letters of five bits each. QuickTime's numbers for languages are lower. */
function languageOf(mdhd: Box): string {
  const { wide, reader } = mdhd.full();
  const code = reader.skip(3 * wide + 4).uint(2);
  if (code < 0x400 || code === 0x7fff) return code ? '' : 'eng';
  return String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 31)));
}

/** What a menu says of a track. */
function readListing(trak: Box): Pick<AudioChoice, 'label' | 'language' | 'isDefault'> {
  const name = unlessDamaged(() => trak.find('udta')?.find('name')?.payload.subarray(0, 256));
  return {
    label: new TextDecoder().decode(name).replaceAll('\0', ''),
    language: languageOf(trak.get('mdia').get('mdhd')),
    isDefault: !!(trak.get('tkhd').full().flags & TRACK_ENABLED),
  };
}

export const handlerOf = (trak: Box) => ascii(trak.get('mdia').get('hdlr').reader().skip(8).take(4));
export const tablesOf = (trak: Box) => trak.get('mdia').get('minf').get('stbl');

/** A broken track is left out, and so is one that holds the titles of chapters. */
function readSubtitleTracks(moov: Box, movieTimescale: number): Movie['subtitles'] {
  const traks = [...moov.all('trak')];
  const chapters = traks.map((trak) => unlessDamaged(() => trak.find('tref')?.find('chap')?.reader().uint(4)));
  const read = (trak: Box) => {
    const track = readTrack(trak, tablesOf(trak), movieTimescale, !!moov.find('mvex'));
    const [entry] = track.stbl.get('stsd').children(8);
    if (!entry || chapters.includes(track.id)) return [];
    return { ...track, description: { id: track.id, codec: entry.type, ...readListing(trak) } };
  };
  return traks
    .filter((trak) => SUBTITLE_HANDLERS.includes(handlerOf(trak)))
    .slice(0, LIMITS.subtitleTracks)
    .flatMap((trak) => unlessDamaged(() => read(trak)) ?? []);
}

function readSoundTrack(trak: Box, track: MovieTrack, boxes: Box[]): SoundTrack {
  const { timescale, shift, edits, stbl } = track;
  const leadIn = Math.max(-shift / timescale, 0);
  const isIsoVersion = stbl.get('stsd').payload[0] > 0;
  const entries = boxes.map((box) => ({ ...readAudioEntry(box, timescale, isIsoVersion), timescale, leadIn, edits }));
  const [description] = entries;
  return {
    ...track,
    pcmFrameSize: description.pcm && pcmFrameSize(description.pcm, description.channels),
    ...readListing(trak),
    description,
    entries,
  };
}

/** What the trex boxes say, by track id. */
export function readDefaults(moov: Box): Movie['defaults'] {
  const defaults: Movie['defaults'] = new Map();
  for (const trex of moov.find('mvex')?.all('trex') ?? []) {
    const { reader } = trex.full();
    defaults.set(reader.uint(4), { entryIndex: reader.uint(4), duration: reader.uint(4), size: reader.uint(4) });
  }
  return defaults;
}

export function readMovie(moov: Box, options?: DemuxOptions): Movie {
  const sounds: SoundTrack[] = [];
  const movieTimescale = fieldAfterDates(moov.get('mvhd'));
  const movie: Movie = { defaults: readDefaults(moov), subtitles: readSubtitleTracks(moov, movieTimescale) };
  for (const trak of moov.all('trak')) {
    const handler = handlerOf(trak);
    if (handler === 'vide' ? movie.video : handler !== 'soun' || sounds.length >= MAX_AUDIO_TRACKS) continue;
    const stbl = tablesOf(trak);
    const entries: Box[] = [];
    for (const entry of stbl.get('stsd').children(8)) {
      checkLimit('The number of sample entries', entries.push(entry), LIMITS.sampleEntries);
    }
    if (!entries.length) continue;

    const track = readTrack(trak, stbl, movieTimescale, !!moov.find('mvex'));
    if (handler === 'soun') {
      sounds.push(readSoundTrack(trak, track, entries));
    } else if (isVvcEntry(entries[0])) {
      const display = { edits: track.edits, orientation: readOrientation(trak.get('tkhd'), moov.get('mvhd')) };
      movie.video = { ...track, entries: entries.map(readVvcEntry) };
      for (const entry of movie.video.entries) Object.assign(entry.track, display);
    } else {
      movie.otherVideoCodec ??= videoFormatOf(entries[0]);
    }
  }
  if (movie.video) movie.otherVideoCodec = undefined;

  return { ...movie, ...chooseAudio(sounds, options) };
}
