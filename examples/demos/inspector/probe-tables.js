// Puts what `probe` knows into words. Each row is a label and a value; a row without a value is left out.
import { colourName } from '../../../src/analysis/colour-names.js';
import { counted, element } from '../widgets.js';

const words = (name) => name?.replaceAll('-', ' ');
const sizeOf = ({ width, height }) => (width ? `${width}×${height}` : 'unknown, for want of its parameter sets');
const onOff = (flag) => (flag ? 'on' : 'off');

export function fillTable(table, rows) {
  const toRow = ([label, value]) => element('tr', {}, element('th', { scope: 'row' }, label), element('td', {}, value));
  table.replaceChildren(...rows.filter(([, value]) => value !== undefined && value !== '').map(toRow));
}

function describeRate({ frameRate, format, pictures }) {
  const durations = pictures.map(({ duration }) => duration).sort((a, b) => a - b);
  // A container may round each time to a millisecond, so the usual durations are averaged.
  const usual = durations.filter((duration) => Math.abs(duration - durations[durations.length >> 1]) < 0.0015);
  const rate = usual.length / usual.reduce((sum, duration) => sum + duration, 0);
  if (!Number.isFinite(rate)) return 'not given';
  const text = `${Number(rate.toFixed(2))} fps`;
  return format === 'annex-b' && !frameRate ? `not given, so it plays at ${text}` : text;
}

export const bitsOf = ({ slices }) => 8 * slices.reduce((sum, { bytes }) => sum + bytes, 0);

export function streamRows(probe) {
  const { colour } = probe;
  return [
    ['Codec', probe.codec],
    ['Profile', probe.profile && `${probe.profile}, ${probe.tier} tier, level ${probe.level}`],
    ['Format', `${probe.chromaFormat}, ${probe.bitDepth} bits, samples of ${probe.sampleAspectRatio.join(':')}`],
    ['Frame rate', describeRate(probe)],
    ['Colour primaries', colourName(colour, 'primaries')],
    ['Transfer', colourName(colour, 'transfer')],
    ['Matrix', `${colourName(colour, 'matrix')}, ${colour.fullRange ? 'full' : 'limited'} range`],
    ['Layers', probe.layers.map((layer) => `${layer.id}: ${sizeOf(layer)}`).join('\n')],
    ['Sub-layers', probe.subLayers],
  ];
}

function describeReference({ poc, kind, scale, constrained }) {
  const notes = [kind !== 'short-term' && kind, constrained && `scaled ${scale.map((s) => +s.toFixed(3)).join('×')}`];
  return notes.some(Boolean) ? `${poc} (${notes.filter(Boolean).join(', ')})` : poc;
}

/** `isChecked` says that the file has been decoded, without which a picture's output is only what its headers promise. */
export function pictureRows(picture, probe, isChecked) {
  const { slices, noOutputBeforeRecovery: flag } = picture;
  /** The distinct values among the picture's slices. */
  const ofSlices = (describe) => [...new Set(slices.map(describe))].filter((value) => value !== undefined).join('\n');
  const list = (index) => ofSlices(({ references }) => references[index]?.map(describeReference).join(', '));
  const damage = probe.damage.filter(({ accessUnit }) => accessUnit === picture.accessUnit);
  return [
    ['Type', picture.nalType],
    ['Picture order count', picture.poc],
    ['Access unit', `${picture.accessUnit}, at ${picture.time.toFixed(3)} s`],
    ['Layer / sub-layer', `${picture.layerId} / ${picture.temporalId}`],
    ['Size', sizeOf(picture)],
    [
      'NoOutput\u200bBeforeRecovery\u200bFlag',
      flag === undefined ? undefined : `${Number(flag)}: ${words(picture.flagReason)}`,
    ],
    ['Output', picture.output ? (isChecked ? 'yes' : 'expected; still checking') : `no: ${words(picture.withheld)}`],
    ['Damage', [...new Set(damage.map(({ message }) => message))].join('\n')],
    ['Slices', slices.length ? `${slices.length}, with ${counted(bitsOf(picture), 'bit')} of data` : ''],
    ['Slice type and QP', ofSlices(({ type, qp }) => `${type}, QP ${qp}`)],
    ['References, list 0', list(0)],
    ['References, list 1', list(1)],
    ['Collocated picture', ofSlices(({ collocatedPoc }) => collocatedPoc)],
    ['Barred by scaling', picture.barredByScaling.join(', ')],
    ['CABAC initType', ofSlices(({ cabacInitType }) => cabacInitType)],
    ['Dependent quantisation', ofSlices(({ dependentQuantisation }) => onOff(dependentQuantisation))],
    ['Sign data hiding', ofSlices(({ signHiding }) => onOff(signHiding))],
    [
      'Transform-skip residual coding disabled',
      ofSlices((slice) => `${Number(slice.tsResidualCodingDisabled)}, ${slice.tsResidualCodingFlag}`),
    ],
  ];
}
