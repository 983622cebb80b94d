import { compareSchemes } from '../analysis/matrices.js';
import { Prober } from '../analysis/probe.js';
import { VvcError } from '../errors.js';
import { integerFlag, onlyFile, parseArguments, STREAM_FLAGS, streamOptions, usageError } from './arguments.js';
import { Faults } from './faults.js';
import { Input } from './input.js';
import { KEY_FLAG, keyLookup } from './keys.js';
import { matrixTables, pictureTable, streamTable } from './probe-tables.js';

/** `vvc-player probe`. */
export async function run(args: string[]): Promise<void> {
  const { values, files } = parseArguments(args, {
    ...STREAM_FLAGS,
    ...KEY_FLAG,
    json: { type: 'boolean' },
    matrices: { type: 'boolean' },
    blocks: { type: 'string' },
  });
  const settings = streamOptions(values);
  const blocksOf = integerFlag('blocks', values.blocks, 0);
  if (blocksOf !== undefined && values.matrices) throw usageError('Give either --blocks or --matrices');
  const input = new Input(onlyFile(files), { keyOf: keyLookup(values.key) });
  if (blocksOf !== undefined) return (await import('./probe-blocks.js')).printBlocks(input, blocksOf, settings);

  const prober = new Prober(settings);
  const faults = new Faults();
  for await (const { nalUnits } of input.samples(faults.add)) prober.push(nalUnits);
  const probe = prober.result(input.track?.codec.slice(0, 4));

  if (values.json) {
    const scalingLists = probe.scalingLists.map((list) =>
      list.map((matrix) => (values.matrices ? { ...matrix, ...compareSchemes(matrix) } : matrix)),
    );
    console.log(JSON.stringify({ ...probe, scalingLists }));
  } else {
    console.log(`${streamTable(probe)}\n\n${values.matrices ? matrixTables(probe) : pictureTable(probe)}`);
  }
  for (const { code, message } of probe.damage) faults.add(new VvcError(code, message));
  faults.check();
}
