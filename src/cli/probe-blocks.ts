import { compileCore } from '#platform';
import { BlockReader } from '../analysis/blocks/block-reader.js';
import { PictureGraph } from '../analysis/blocks/picture-graph.js';
import { Prober } from '../analysis/probe.js';
import { VvcError } from '../errors.js';
import type { SequenceSettings } from '../sequence/sequence.js';
import { Faults } from './faults.js';
import type { Input } from './input.js';

/** `vvc-player probe --blocks`: prints the blocks of the picture at an index in decoding order, and reads no further. */
export async function printBlocks(input: Input, index: number, settings: SequenceSettings): Promise<void> {
  const graph = new PictureGraph();
  const prober = new Prober(settings, graph.take);
  const faults = new Faults();
  let count = 0;
  for await (const { nalUnits } of input.samples(faults.add)) {
    const pictures = prober.push(nalUnits);
    const node = graph.takeReported()[index - count];
    const picture = pictures[index - count];
    count += pictures.length;
    if (!picture) continue;
    const { poc, layerId, temporalId, nalType, withheld } = picture;
    if (!node)
      throw new VvcError('missing-reference', `Picture ${index} is not decoded (${withheld}), so it has no blocks`);
    const { width, height, ctuSize, sliceDataBits, blocks, damage } = new BlockReader(await compileCore()).read(node);
    if (damage) faults.add(damage);
    console.log(JSON.stringify({ poc, layerId, temporalId, nalType, width, height, ctuSize, sliceDataBits, blocks }));
    return faults.check();
  }
  faults.check();
  throw new VvcError('invalid-call', `There is no picture ${index}: the stream has ${count}, counted from 0`);
}
