// The digests with grain are those of the reference software. examples/media/expected.json has more.
import { describe, expect, test } from 'vitest';
import { NalType } from '../../src/bitstream/nal-unit.js';
import { bytesOf, nalUnit, se, typeOf, u } from '../bitstream/support/bits.js';
import { accessUnitsOf, run } from '../sequence/support/streams.js';
import { lastLine, vvcPlayer } from '../support/command.js';
import { decodeAll } from './support/decode.js';

const isGrain = (unit: Uint8Array) => typeOf(unit) === NalType.PREFIX_SEI && unit[2] === 19;
const grainy = accessUnitsOf('tools/film-grain.266');
const plain = accessUnitsOf('raw/gdr.266').slice(0, 5);
const before = (units: Uint8Array[], sei: Uint8Array) =>
  units.toSpliced(
    units.findIndex((unit) => typeOf(unit) <= NalType.GDR),
    0,
    sei,
  );

/** A message with one interval of luma. */
function message({ model = 0, blending = 0, values = [20, 8, 8], persists = 1 }) {
  const interval = u(0, 8) + u(values.length - 1, 3) + u(0, 8) + u(255, 8) + se(...values);
  const payload = bytesOf('0', u(model, 2), '0', u(blending, 2), u(4, 4), '100', interval, `${persists}1`);
  return nalUnit(NalType.PREFIX_SEI, [19, payload.length, ...payload, 128]);
}
const CANCEL = nalUnit(NalType.PREFIX_SEI, [19, 1, 0xc0, 128]);

function grainOf(messages: Record<number, Uint8Array>, filmGrain = true) {
  const stream = plain.map((units, i) => (messages[i] ? before(units, messages[i]) : units));
  return run(stream, { filmGrain }).outputs.map(({ presentation, grain }) => {
    expect(!!grain).toBe(presentation.filmGrain === 'added');
    return presentation.filmGrain;
  });
}

describe('a film grain message', () => {
  test('holds until it is cancelled, or for one picture', () => {
    expect(grainOf({ 1: message({}), 3: CANCEL })).toEqual([undefined, 'added', 'added', undefined, undefined]);
    expect(grainOf({ 0: message({}), 2: message({ persists: 0 }) })).toEqual([
      'added',
      'added',
      'added',
      undefined,
      undefined,
    ]);
  });

  test('is left out unless it is asked for', () => {
    expect(grainOf({ 0: message({}) }, false)).toEqual(Array(5).fill('left-out'));
  });

  test.each([{ model: 1 }, { blending: 1 }, { values: [20, 15] }, { values: [-1] }, { values: [20, 8, 8, 2] }])(
    'with %j is not supported',
    (fields) => expect(grainOf({ 0: message(fields) })[0]).toBe('unsupported'),
  );
});

test('grain changes every output picture and no reference', async () => {
  const clean = await decodeAll(grainy);
  const { frames, damage } = await decodeAll(grainy, { filmGrain: true, verify: true });
  expect(damage).toEqual([]);
  expect([...frames].filter(([timestamp, md5]) => md5 !== clean.frames.get(timestamp))).toHaveLength(3);
});

test('chroma grain is adapted to 4:2:2', async () => {
  const first = before(accessUnitsOf('tools/chroma-422.266')[0], grainy[0].find(isGrain)!);
  const { frames } = await decodeAll([first], { filmGrain: true });
  expect([...frames.values()]).toEqual(['03087400bbb9ec3c8d55723bc8b5e8ea']);
});

test('the command adds a new message of luma grain to each picture', async () => {
  const { stdout } = await vvcPlayer(['decode', 'test/real-world/extras/film-grain.266', '--film-grain', '--md5']);
  expect(lastLine(stdout)).toBe('ea3ae0bd6728cb37c5d7c89784e2abce');
});

test('the command warns of another model, and decodes on', async () => {
  const input = Buffer.concat(
    before(plain[0], message({ model: 1 })).flatMap((unit) => [Uint8Array.of(0, 0, 1), unit]),
  );
  const { status, stderr } = await vvcPlayer(['decode', '-', '--film-grain'], { input });
  expect([status, stderr]).toEqual([0, expect.stringContaining('warning: Film grain')]);
});
