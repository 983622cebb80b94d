// Draws the quantisation matrices of a picture: all of them small, and the chosen one with its values.
import { element } from '../widgets.js';
import { heat, rampLegend } from './colourings.js';

const sideOf = ({ values }) => Math.sqrt(values.length);

function thumbnail(matrix, shareOf) {
  const side = sideOf(matrix);
  const canvas = element('canvas', { width: side, height: side });
  const context = canvas.getContext('2d');
  matrix.values.forEach((value, index) => {
    context.fillStyle = heat(shareOf(value));
    context.fillRect(index % side, Math.floor(index / side), 1, 1);
  });
  return canvas;
}

function valueRows(matrix, shareOf) {
  const { size, prediction, component, values, dc } = matrix;
  const side = sideOf(matrix);
  const notes = `${size > side ? `, sent as ${side}×${side}` : ''}${dc === undefined ? '' : `, DC ${dc}`}`;
  const cell = (value) =>
    element(
      'td',
      { style: `background: ${heat(shareOf(value))}; color: ${shareOf(value) > 0.45 ? '#000' : '#fff'}` },
      value,
    );
  const row = (_, y) => element('tr', {}, ...values.slice(y * side, (y + 1) * side).map(cell));
  return [
    element('caption', {}, `${size}×${size} ${prediction} ${component}${notes}`),
    ...Array.from({ length: side }, row),
  ];
}

/** 8x8 intra luma, the first that is sent at full size. */
let chosenId = 8;

/** `matrices` is one of a probe's `scalingLists`, or undefined when quantisation is flat. */
export function showMatrices(container, matrices) {
  if (!matrices) {
    return container.replaceChildren('This picture has no scaling list. The sample tools/scaling-lists.266 has one.');
  }
  const all = matrices.flatMap(({ values }) => values);
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const shareOf = (value) => (value - least) / (most - least || 1);
  const table = element('table', { className: 'matrix' });
  const choose = (id) => table.replaceChildren(...valueRows(matrices[(chosenId = id)], shareOf));
  const toChoice = (matrix) => {
    const { id, size, prediction, component } = matrix;
    const radio = element('input', {
      type: 'radio',
      name: 'matrix',
      checked: id === chosenId,
      onchange: () => choose(id),
    });
    return element('label', {}, radio, thumbnail(matrix, shareOf), `${size}×${size}\n${prediction} ${component}`);
  };
  choose(chosenId);
  container.replaceChildren(
    element('div', { className: 'gallery', role: 'radiogroup', ariaLabel: 'Matrix' }, ...matrices.map(toChoice)),
    element('ul', { className: 'legend' }, ...rampLegend(`Finest, ${least}`, `Coarsest, ${most}`)),
    table,
  );
}
