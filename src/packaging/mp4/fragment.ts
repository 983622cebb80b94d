import { concat } from '../../containers/bytes.js';
import { box, boxHeader, fullBox, u32, u64 } from '../../containers/mp4/box-writer.js';
import { isSync, type Sample } from '../types.js';
import { AuxiliaryInformation } from './auxiliary-information.js';
import { dependencyFlags, SampleGroups } from './sample-groups.js';
import { Table } from './table.js';

/** A CMAF track is alone in its file. */
export const TRACK_ID = 1;
const Tfhd = { ENTRY_INDEX: 2, DURATION: 8, FLAGS: 0x20, BASE_IS_MOOF: 0x20000 };
const Trun = { DATA_OFFSET: 1, DURATION: 0x100, SIZE: 0x200, FLAGS: 0x400, TIME_OFFSET: 0x800 };
const NON_SYNC = 0x10000;
const BOX_HEADER_SIZE = 8;

const flagsOf = (sample: Sample) => (dependencyFlags(sample) << 20) | (isSync(sample) ? 0 : NON_SYNC);

/** A CMAF fragment: a moof box and its mdat box. `sequenceNumber` counts from 1. */
export function writeFragment(samples: readonly Sample[], sequenceNumber: number): Uint8Array {
  const [first] = samples;
  const hasDurations = samples.some(({ duration }) => duration !== first.duration);
  const hasFlags = samples.some((sample) => flagsOf(sample) !== flagsOf(first));
  const hasOffsets = samples.some(({ compositionOffset }) => compositionOffset);
  const fields = (+hasDurations * Trun.DURATION) | (+hasFlags * Trun.FLAGS) | (+hasOffsets * Trun.TIME_OFFSET);

  const [run, groups, auxiliary] = [new Table(), new SampleGroups('traf'), new AuxiliaryInformation()];
  let dataSize = 0;
  for (const sample of samples) {
    if (hasDurations) run.add(sample.duration);
    run.add(sample.data.length);
    if (hasFlags) run.add(flagsOf(sample));
    if (hasOffsets) run.add(sample.compositionOffset);
    groups.add(sample);
    auxiliary.add(sample);
    dataSize += sample.data.length;
  }

  const mfhd = fullBox('mfhd', 0, 0, u32(sequenceNumber));
  const defaults = Tfhd.BASE_IS_MOOF | Tfhd.ENTRY_INDEX | Tfhd.DURATION | Tfhd.FLAGS;
  const opening = concat([
    fullBox('tfhd', 0, defaults, u32(TRACK_ID, 1, first.duration, flagsOf(first))),
    fullBox('tfdt', 1, 0, u64(first.decodeTime)),
  ]);
  const trun = (dataOffset: number) =>
    fullBox('trun', 1, Trun.DATA_OFFSET | Trun.SIZE | fields, u32(samples.length, dataOffset), run.bytes);
  const afterRun = 2 * BOX_HEADER_SIZE + mfhd.length + opening.length + trun(0).length;
  const closing = concat([...auxiliary.boxes(afterRun), ...groups.boxes()]);
  const moof = box('moof', mfhd, box('traf', opening, trun(afterRun + closing.length + BOX_HEADER_SIZE), closing));
  return Buffer.concat([moof, boxHeader('mdat', dataSize), ...samples.map(({ data }) => data)]);
}
