import { describe, expect, test } from 'vitest';
import { isSlice, NalType } from '../../src/bitstream/nal-unit.js';
import { LIMITS } from '../../src/limits.js';
import { AccessUnitClassifier } from '../../src/sequence/access-unit-kind.js';
import { Sequence } from '../../src/sequence/sequence.js';
import { describeStream } from '../../src/sequence/stream-description.js';
import { nalUnit, typeOf } from '../bitstream/support/bits.js';
import { accessUnitsOf, assemble, nalUnitsOf, range, run } from './support/streams.js';

const twoLayers = accessUnitsOf('raw/two-layers.266');
const openGop = accessUnitsOf('raw/open-gop.266');

function kindsOf(accessUnits: Uint8Array[][]) {
  const classifier = new AccessUnitClassifier();
  return accessUnits.map((units) => classifier.classify(units));
}

describe('the assembler', () => {
  test('puts parameter sets with the picture after them, and a hash with the one before', () => {
    expect(openGop).toHaveLength(256);
    expect(openGop[64].map(typeOf)).toEqual([
      NalType.SPS,
      NalType.PPS,
      NalType.PREFIX_APS,
      NalType.CRA,
      NalType.SUFFIX_SEI,
    ]);
  });

  test('joins layers only if their order counts agree', () => {
    expect(twoLayers).toHaveLength(128);
    const [base, upper] = [0, 1].map((layer) => twoLayers[1 + layer].filter(([layerId]) => layerId === layer));
    expect(assemble([...twoLayers[0], ...base, ...upper])).toEqual([twoLayers[0], base, upper]);
  });

  test('is not misled by the layer ids of delimiters', () => {
    const delimited = twoLayers.map((units, i) => [nalUnit(NalType.AUD, [0x28], i % 50), ...units]);
    expect(assemble(delimited.flat())).toEqual(delimited);
    expect(run(delimited).pocs).toEqual(range(0, 128));
  });

  test('refuses a NAL unit or an access unit above the limits', () => {
    const exceeded = expect.objectContaining({ code: 'limit-exceeded' });
    expect(() => assemble([new Uint8Array(LIMITS.nalUnitBytes + 1)])).toThrow(exceeded);
    expect(() => assemble(Array(LIMITS.accessUnitNalUnits + 1).fill(nalUnit(NalType.AUD, [0x28])))).toThrow(exceeded);
  });
});

describe('the classifier', () => {
  test('agrees with the full parse', () => {
    const stream = accessUnitsOf('raw/switch.266');
    const { reports } = run(stream);
    expect(kindsOf(stream)).toMatchObject(
      reports.map(({ poc, nalType, temporalId, width, flagReason }) => {
        return {
          poc,
          nalType,
          temporalId,
          width,
          isRandomAccess: !!flagReason,
        };
      }),
    );
  });

  test('gives the recovery count of a GDR picture', () => {
    expect(kindsOf(accessUnitsOf('raw/gdr.266'))[32]).toMatchObject({
      nalType: 'GDR',
      isRandomAccess: true,
      recoveryPocCount: 9,
    });
  });

  test('finds random access only where the base has it', () => {
    const kinds = kindsOf(twoLayers);
    expect(range(0, 128).filter((i) => kinds[i]?.isRandomAccess)).toEqual([0, 64]);
    expect(kinds[32]).toMatchObject({ width: 640, layers: [{ nalType: 'TRAIL' }, { nalType: 'CRA' }] });
  });

  test('gives nothing without a picture, and a type without parameter sets', () => {
    expect(kindsOf([openGop[64].slice(2), openGop[64].slice(0, 2)])).toMatchObject([
      { nalType: 'CRA', width: 0 },
      undefined,
    ]);
  });
});

describe('a sequence', () => {
  test('takes several access units at once, or parameter sets alone', () => {
    expect(run([openGop[0].slice(0, 2), openGop.flat().slice(2)]).pocs).toEqual(range(0, 256));
  });

  test('keeps no view of what it is given', () => {
    const sequence = new Sequence<number>();
    const steps = openGop.slice(0, 20).flatMap((units, i) => {
      const copies = units.map((unit) => unit.slice());
      const taken = sequence.push(copies, i);
      for (const copy of copies) copy.fill(0);
      return taken;
    });
    expect(steps).toEqual(run(openGop.slice(0, 20)).steps.slice(0, steps.length));
  });

  test('gives pictures that survive cloning, with slice data in buffers of their own', () => {
    const [, picture] = run(accessUnitsOf('tools/wavefronts-tiles.266')).pictures;
    expect(structuredClone(picture)).toEqual(picture);
    const [{ data, entryPoints }] = picture.slices;
    // Only the slice's header comes before its data, so cloning copies nothing else of the stream.
    expect(data.byteOffset).toBeLessThan(32);
    expect(data.buffer.byteLength).toBe(data.byteOffset + data.length);
    expect(entryPoints.length).toBeGreaterThan(0);
  });

  test('decodes hidden pictures only if they may be referred to, and outputs none', () => {
    const sequence = new Sequence<number>({ outputOrder: 'decoding' });
    // This sets ph_non_ref_pic_flag in the slices of the highest sub-layer.
    const mark = (unit: Uint8Array) =>
      isSlice(typeOf(unit)) && (unit[1] & 7) === 6 ? unit.with(2, unit[2] | 32) : unit;
    const stream = openGop.slice(0, 64).map((units) => units.map(mark));
    const steps = stream.flatMap((units, i) => sequence.push(units, i, i < 32));
    const tagsOf = (kind: string) => steps.filter((step) => step.kind === kind).map(({ tag }) => tag);
    expect(tagsOf('output')).toEqual(range(32, 64));
    expect(tagsOf('decode')).toEqual(
      range(0, 64).filter((i) => i >= 32 || stream[i].every((unit) => mark(unit) === unit)),
    );
    expect(tagsOf('decode')).toHaveLength(48);
  });

  test('lets a suffix APS take effect after its picture', () => {
    const isAps = (unit: Uint8Array) => typeOf(unit) === NalType.PREFIX_APS;
    const asSuffix = (unit: Uint8Array) => unit.with(1, unit[1] + 8);
    const moved = openGop.map((units, i) => [
      ...units.filter((unit) => !i || !isAps(unit)),
      ...(openGop[i + 1] ?? []).filter(isAps).map(asSuffix),
    ]);
    const filtersOf = (stream: Uint8Array[][]) =>
      run(stream).pictures.map(({ slices }) => slices[0].alfLuma.map(({ AlfCoeffL }) => AlfCoeffL.join()));
    expect(filtersOf(assemble(moved.flat()))).toEqual(filtersOf(openGop));
  });
});

test.each([
  ['raw/switch.266', { codec: 'vvc1.1.L51.CQA', frameRate: 30, maxTemporalId: 5, outputLayerSets: 1 }],
  ['raw/two-layers.266', { codec: 'vvc1.17.L51.CYA', width: 640, height: 360, outputLayerSets: 2 }],
  ['colour/anamorphic.266', { presentation: { sampleAspectRatio: [4, 3] } }],
  ['colour/bt601-full-8bit.266', { presentation: { colour: { fullRange: true } }, sps: { BitDepth: 8 } }],
  ['colour/pq.266', { presentation: { colour: { primaries: 9, transfer: 16, matrix: 9 } } }],
  ['colour/hlg.266', { presentation: { colour: { transfer: 18 } } }],
])('describes %s, as its last picture does', (path, facts) => {
  const description = describeStream(nalUnitsOf(path).slice(0, 12));
  expect(description).toMatchObject(facts);
  expect(run(accessUnitsOf(path)).outputs.at(-1)?.presentation).toEqual(description?.presentation);
});
