// Draws a picture and its coding, on a context whose units are luma samples.

export const VECTOR_COLOURS = ['#ffffff', '#19f0ff'];
export const PICKED_COLOUR = '#ffe14d';
const VECTOR_STEPS = 16;
/** The vectors of sub-blocks are drawn once a sub-block is this many CSS pixels wide. */
const MIN_SUBBLOCK_PIXELS = 14;

function outlines(blocks) {
  const path = new Path2D();
  for (const { x, y, width, height } of blocks) path.rect(x, y, width, height);
  return path;
}

/** The centre and vectors of a block, or of each of its sub-blocks if there is room. */
function anchorsOf({ x, y, width, height, vectors, subblocks }, pixel) {
  if (!subblocks) return [[x + width / 2, y + height / 2, vectors]];
  const { size } = subblocks;
  const columns = width / size;
  const all = subblocks.vectors.map((own, i) => [
    x + ((i % columns) + 0.5) * size,
    y + (Math.floor(i / columns) + 0.5) * size,
    own,
  ]);
  return size / pixel >= MIN_SUBBLOCK_PIXELS ? all : [all[((height / size) >> 1) * columns + (columns >> 1)]];
}

/** A line from a dot at the block to where its prediction comes from. */
function vectorPaths(blocks, pixel) {
  const paths = VECTOR_COLOURS.map(() => new Path2D());
  for (const [left, top, vectors] of blocks.flatMap((block) => anchorsOf(block, pixel))) {
    for (const { list, x, y } of vectors) {
      paths[list].rect(left - pixel / 2, top - pixel / 2, pixel, pixel);
      paths[list].moveTo(left, top);
      paths[list].lineTo(left + x / VECTOR_STEPS, top + y / VECTOR_STEPS);
    }
  }
  return paths;
}

/** `pixel` is the size of a CSS pixel, and `blocks` are those in view. */
export function drawOverlay(context, { image, blocks, pixel, colourOf, tool, hasPartition, hasVectors }) {
  const stroke = (path, colour, pixels) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: pixels * pixel });
    context.stroke(path);
  };
  context.imageSmoothingEnabled = pixel > 0.5;
  context.drawImage(image, 0, 0);
  if (colourOf) {
    // The picture's own colours would be taken for those of the legend.
    Object.assign(context, { globalCompositeOperation: 'saturation', fillStyle: '#000' });
    context.fillRect(0, 0, image.width, image.height);
    context.globalCompositeOperation = 'source-over';
  }
  const picked = tool ? blocks.filter(({ tools }) => tools.includes(tool)) : blocks;
  context.globalAlpha = 0.5;
  for (const block of colourOf ? picked : []) {
    context.fillStyle = colourOf(block);
    context.fillRect(block.x, block.y, block.width, block.height);
  }
  context.globalAlpha = 1;
  if (hasPartition) stroke(outlines(blocks), '#000b', 1);
  if (tool) {
    context.fillStyle = '#000b';
    context.fill(outlines(blocks.filter(({ tools }) => !tools.includes(tool))));
    stroke(outlines(picked), PICKED_COLOUR, 1);
  }
  if (!hasVectors) return;
  const paths = vectorPaths(picked, pixel);
  for (const path of paths) stroke(path, '#0007', 2.5);
  paths.forEach((path, list) => stroke(path, VECTOR_COLOURS[list], 1));
}

export function drawChosen(context, { x, y, width, height }, pixel) {
  for (const [strokeStyle, pixels] of [
    ['#000', 4],
    ['#fff', 2],
  ]) {
    Object.assign(context, { strokeStyle, lineWidth: pixels * pixel });
    context.strokeRect(x, y, width, height);
  }
}
