// QuickTime's chan box and ISO's chnl box, as the letters of `AudioTrack.speakers`.
import { speakersOfMask, WAVE_SPEAKERS } from '../audio/layouts.js';
import type { Box } from './boxes.js';

/** Core Audio's layout tags from 100 on. A dot stands for one that names no speakers. */
const FIRST_TAG = 100;
const TAGGED = `C LR LR LR . LR LR . LRlr LRlrC LRlrCS LRlrCSLR . LRC CLR LRCS CLRS LRClr LRlrC LCRlr
  CLRlr LRCElr LRlrCE LCRlrE CLRlrE LRCElrS LRCElrLR CLRLRlrE LRCElrlr LRlrCELR LRCElr-- LRS LRlr LRE LRES LRElr LRCE
  LRCES LRlrE LRlrCS LRlrClr CLRlrS CLRlrSE CLRlrlr CLRlrlrS . . . LRlrCLR CE LCR LCRS LCRE LRSE LCRSE LCRlrS LCRlrlr
  LCRlrES LCRlrEC LCRlrEC LCRlrElr LCRlrELR LCRlrElr LCRlrELR LCRlrELR`.split(/\s+/);
const Tag = { DESCRIPTIONS: 0, BITMAP: 1 };
/** Core Audio's channel labels count from 1 in the order of WAVE, and go on from 33. */
const LATER_LABELS = { first: 33, speakers: 'lrLRELR--C' };
const DESCRIPTION_TAIL_SIZE = 16;

/** By OutputChannelPosition and by ChannelConfiguration, of ISO/IEC 23091-3. */
const POSITIONS = 'LRCElrLRlrSlrlrLRLRClrSlrCELRClr';
const CONFIGURATIONS = '. C LR CLR CLRS CLRlr CLRlrE CLRLRlrE . LRS LRlr CLRlrSE CLRlrlrE . CLRlrELR'.split(' ');
const BY_ANGLES = 126;
const HAS_CHANNELS = 1;

const speakerOfLabel = (label: number) =>
  WAVE_SPEAKERS[label - 1] ?? LATER_LABELS.speakers[label - LATER_LABELS.first] ?? '-';

/** Degrees to the left of the centre. */
function speakerAt(azimuth: number): string {
  const angle = Math.abs(azimuth);
  if (angle < 10 || angle > 170) return angle < 10 ? 'C' : 'S';
  return (angle < 75 ? 'RL' : 'rl')[Number(azimuth > 0)];
}

export function readChan(chan: Box): string | undefined {
  const { reader } = chan.full();
  const [tag, , bitmap, count] = [reader.uint(2), reader.uint(2), reader.uint(4), reader.uint(4)];
  if (tag === Tag.BITMAP) return speakersOfMask(bitmap);
  if (tag !== Tag.DESCRIPTIONS) return TAGGED[tag - FIRST_TAG]?.replace('.', '');
  let speakers = '';
  for (; speakers.length < count; reader.skip(DESCRIPTION_TAIL_SIZE)) speakers += speakerOfLabel(reader.uint(4));
  return speakers;
}

export function readChnl(chnl: Box, channels: number): string | undefined {
  const { reader } = chnl.full();
  const [version] = chnl.payload;
  const structure = version ? reader.uint(2) >> 12 : reader.uint(1);
  if (!(structure & HAS_CHANNELS)) return undefined;
  const configuration = reader.uint(1);
  if (configuration) {
    const hasOmissions = !version || reader.uint(1) & 1;
    const omitted = hasOmissions ? reader.skip(4).uint(4) : 0;
    return [...(CONFIGURATIONS[configuration] ?? '')].filter((it, i) => it !== '.' && !((omitted >> i) & 1)).join('');
  }
  return Array.from({ length: version ? reader.uint(1) : channels }, () => {
    const position = reader.uint(1);
    return position === BY_ANGLES ? speakerAt(reader.int(3) >> 8) : (POSITIONS[position] ?? '-');
  }).join('');
}
