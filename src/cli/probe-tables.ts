import { colourName } from '../analysis/colour-names.js';
import { compareSchemes } from '../analysis/matrices.js';
import type { ProbedSlice } from '../analysis/picture-facts.js';
import type { Probe, ProbedPicture } from '../analysis/probe.js';
import type { MatrixError } from '../quant-matrix/index.js';
import { table } from './table.js';

const rounded = (value: number) => Number(value.toFixed(3));
const distinct = (values: (string | number)[]) => [...new Set(values)].join(',');

/** What holds for the stream as a whole. */
export function streamTable(probe: Probe): string {
  const { colour, pictures, frameRate } = probe;
  const colourParts = (['primaries', 'transfer', 'matrix'] as const).map(
    (part) => `${part} ${colourName(colour, part)}`,
  );
  const count = (fate: 'decoded' | 'output') => `${pictures.filter((picture) => picture[fate]).length} ${fate}`;
  return table([
    ['Codec', probe.codec],
    ['Profile', probe.profile ? `${probe.profile}, ${probe.tier} tier, level ${probe.level}` : 'not given'],
    [
      'Format',
      `${probe.width}x${probe.height}, ${probe.chromaFormat}, ${probe.bitDepth} bits, samples ${probe.sampleAspectRatio.join(':')}`,
    ],
    ['Rate', frameRate ? `${rounded(frameRate)} pictures a second` : 'not given'],
    ['Colour', `${colourParts.join(', ')}, ${colour.fullRange ? 'full' : 'limited'} range`],
    ...probe.layers.map(({ id, width, height, references }) => [
      `Layer ${id}`,
      `${width}x${height}${references.length ? `, predicted from ${references.join(', ')}` : ''}`,
    ]),
    ['Layer sets', probe.outputLayerSets.map((ids, index) => `${index}: {${ids.join(', ')}}`).join('  ')],
    ['Sub-layers', probe.subLayers],
    ['Pictures', `${pictures.length} coded, ${count('decoded')}, ${count('output')}`],
  ]);
}

const bySlice = (show: (slice: ProbedSlice) => string | number) => (picture: ProbedPicture) =>
  distinct(picture.slices.map(show));

const PICTURE_COLUMNS: Record<string, (picture: ProbedPicture) => string | number | undefined> = {
  AU: ({ accessUnit }) => accessUnit,
  POC: ({ poc }) => poc,
  Layer: ({ layerId }) => layerId,
  TID: ({ temporalId }) => temporalId,
  Type: ({ nalType }) => nalType,
  Size: ({ width, height }) => (width ? `${width}x${height}` : '?'),
  Slices: bySlice(({ type }) => type),
  QP: bySlice(({ qp }) => qp),
  initType: bySlice(({ cabacInitType }) => cabacInitType),
  'Sign hiding': bySlice(({ signHiding }) => (signHiding ? 'on' : 'off')),
  'TS residual off': bySlice((slice) => `${+slice.tsResidualCodingDisabled} ${slice.tsResidualCodingFlag}`),
  Matrices: ({ scalingList }) => (scalingList === undefined ? undefined : `list ${scalingList}`),
  'Reference scale': ({ slices }) => {
    const resampled = slices.flatMap(({ references }) => references.flat()).filter(({ constrained }) => constrained);
    return distinct(resampled.map(({ scale }) => scale.map(rounded).join('x')));
  },
  Barred: ({ barredByScaling }) => barredByScaling.join(','),
  Flag: ({ noOutputBeforeRecovery, flagReason }) => flagReason && `${Number(noOutputBeforeRecovery)} ${flagReason}`,
  Fate: ({ decoded, withheld }) => (withheld ? `${decoded ? 'decoded' : 'dropped'}: ${withheld}` : 'output'),
};

/** A row for each picture, in decoding order. */
export function pictureTable({ pictures }: Probe): string {
  const columns = Object.values(PICTURE_COLUMNS);
  return table([Object.keys(PICTURE_COLUMNS), ...pictures.map((picture) => columns.map((show) => show(picture)))]);
}

/** For each scaling list, what its matrices cost and lose under each scheme. */
export function matrixTables({ scalingLists }: Probe): string {
  if (!scalingLists.length) return 'No picture uses a scaling list, so there are no matrices to compare.';
  const showError = (error?: MatrixError) => error && `${error.rms.toFixed(2)} (${error.max})`;
  const heading = ['Id', 'Size', 'Use', 'Standard bits', 'Error', 'Fine bits', 'Replicated error', 'Bilinear error'];
  const tables = scalingLists.map((matrices, index) => {
    const rows = matrices.map((matrix) => {
      const { id, size, prediction, component } = matrix;
      const { standard, fine } = compareSchemes(matrix);
      const costs = [
        standard.bits,
        showError(standard.error),
        fine?.bits,
        showError(fine?.replicated),
        showError(fine?.bilinear),
      ];
      return [id, `${size}x${size}`, `${prediction} ${component}`, ...costs];
    });
    return `Scaling list ${index}; errors are root mean square (largest)\n${table([heading, ...rows])}`;
  });
  return tables.join('\n\n');
}
