// Mutated captions, subtitles and ID3 tags, straight into the code of the side file.
import { box, u16 } from '../../src/containers/mp4/box-writer.js';
import { concat } from '../../src/containers/bytes.js';
import { revealSeiToShaka } from '../../src/compat/shaka-sei.js';
import { findCcData } from '../../src/text/caption-data.js';
import { CaptionReader } from '../../src/text/caption-reader.js';
import { CaptionTracks, FileTracks } from '../../src/text/side-file/main.js';
import { SUBTITLE_READERS } from '../../src/text/side-file/subtitles.js';
import { fakeOutput } from '../text/fake-tracks.js';
import { CC1, ccMessage, cea608Text, cea708Erase, cea708Text, id3Tag, popOn, seiUnit, utf8 } from '../text/streams.js';
import { mutate } from './mutate.js';
import type { Random } from './random.js';

const CAPTIONS = [
  popOn('Pop on'),
  [CC1.rollUp2, CC1.italics, ...cea608Text('Roll'), CC1.newRow, CC1.lastRow],
  cea708Text('Window'),
  [CC1.erase, ...cea708Erase()],
].map((pairs) => seiUnit(ccMessage(pairs)));

/** Each is given to every reader. */
const SAMPLES = [
  utf8('{\\an8}<font color="red"><i>One</i></font> & two'),
  utf8('1,0,Default,,0,0,0,,{\\b1\\p1}m 0 0{\\p0}One\\Ntwo'),
  utf8('name\nline:10% position:5% size:50% align:left vertical:rl\nOne'),
  box('vttc', box('sttg', utf8('line:-2')), box('payl', utf8('One'))),
  concat([Uint8Array.from(u16(3)), utf8('One'), box('styl', u16(1, 0, 2, 1, 0x0212, 0, 0))]),
  id3Tag('Title'),
];

const damaged = (bytes: Uint8Array, random: Random) => mutate(bytes, random.below(bytes.length), random);

function tryCaptions(random: Random): void {
  const reader = new CaptionReader();
  const tracks = new CaptionTracks(fakeOutput().output);
  const placement = { timestampOffset: 0, appendWindowStart: 0, appendWindowEnd: Infinity };
  for (let i = 0, time = 0; i < 60; i++, time = random.below(40) ? time + 0.04 : random.below(8)) {
    const noise = Array.from({ length: 20 }, () => [random.below(4), random.below(256), random.below(256)] as const);
    const unit = random.below(4) ? damaged(random.pick(CAPTIONS), random) : seiUnit(ccMessage(noise));
    for (const position of findCcData(unit)) revealSeiToShaka(unit.slice(), position);
    tracks.push(
      reader.read([{ nalUnits: [unit], decodeTime: time, presentationTime: time, duration: 0.04 }], placement),
    );
  }
}

function trySamples(random: Random): void {
  const tracks = new FileTracks(fakeOutput().output);
  const subtitles = [...SUBTITLE_READERS.keys()].map((codec, id) => ({
    id,
    codec,
    label: '',
    language: '',
    isDefault: false,
  }));
  tracks.push({ kind: 'tracks', tracks: { subtitles } });
  for (const sample of SAMPLES) {
    const times = { presentationTime: random.below(8), duration: random.pick([NaN, 0, 1]) };
    const data = damaged(damaged(sample, random), random);
    for (const { id } of [...subtitles, { id: undefined }])
      tracks.push({ kind: 'text', sample: { ...times, data, trackId: id } });
  }
}

export async function tryText({ random }: { random: Random }): Promise<void> {
  tryCaptions(random);
  trySamples(random);
}
