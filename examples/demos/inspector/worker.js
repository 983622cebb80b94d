// Reads one file for the inspector, off the page's thread: its headers, then whether each picture decodes, and on
// request the blocks of a picture. The page ends the worker when it opens another file.
import { compileCore } from '#platform';
import { BlockReader } from '../../../src/analysis/blocks/block-reader.js';
import { PictureGraph } from '../../../src/analysis/blocks/picture-graph.js';
import { Prober } from '../../../src/analysis/probe.js';
import { CHROMA_FORMATS } from '../../../src/bitstream/syntax/sps.js';
import { openMediaFile } from '../../../src/containers/media-file.js';
import { blobSource } from '../../../src/containers/sources/blob.js';
import { httpSource } from '../../../src/containers/sources/http.js';
import { VvcDecoder } from '../../../src/decoder/index.js';
import { drawRgba } from '../../../src/media/rgba.js';

/** Coded pictures stay in memory so that any can be shown at once, but only up to this size in all. */
const MAX_KEPT_BYTES = 512 * 2 ** 20;
const MAX_DECODER_QUEUE = 8;
const REPORT_MILLISECONDS = 200;

const baseUrl = new URL('../../dist/', location.href);
/** By index in decoding order. */
const nodes = [];
let probe;
let reader;

async function* samplesOf(file, onDamage) {
  for await (const batch of file.read()) {
    for (const { kind, sample, error } of batch) {
      if (kind === 'video') yield sample;
      else if (kind === 'damage') onDamage?.(error.message);
    }
  }
}

/** Gives a function that posts what `describe` gives, unless it has just done so. */
function everySoOften(describe) {
  let last = 0;
  return () => performance.now() - last > REPORT_MILLISECONDS && (postMessage(describe()), (last = performance.now()));
}

async function readHeaders(file) {
  const graph = new PictureGraph();
  let keptBytes = 0;
  const prober = new Prober({}, (step) => keptBytes < MAX_KEPT_BYTES && graph.take(step));
  const pictures = [];
  const faults = [];
  const report = everySoOften(() => ({ type: 'reading', count: pictures.length }));
  for await (const { nalUnits, presentationTime: time, duration } of samplesOf(file, (fault) => faults.push(fault))) {
    for (const picture of prober.push(nalUnits)) pictures.push({ ...picture, time, duration, index: pictures.length });
    nodes.push(...graph.takeReported());
    keptBytes += nalUnits.reduce((sum, { length }) => sum + length, 0);
    report();
  }
  probe = { ...prober.result(file.tracks.video.codec.slice(0, 4)), pictures };
  postMessage({ type: 'headers', probe, faults, format: file.format });
}

/** Headers cannot tell of damage in slice data, so this decodes the whole file as the player would. */
async function check(file) {
  const [shown, damage] = [[], []];
  const progress = (checked) => ({ type: 'checked', checked, shown: shown.splice(0), damage: damage.splice(0) });
  let accessUnit = 0;
  let wake, failure;
  const decoder = new VvcDecoder({
    output: (frame) => (shown.push(frame.timestamp), frame.close()),
    damage: ({ message }, accessUnit) => damage.push({ accessUnit, message }),
    error: (error) => ((failure = error), wake?.()),
  });
  decoder.ondequeue = () => wake?.();
  decoder.configure({ holdsSamples: true, threads: 1, baseUrl });
  const report = everySoOften(() => progress(accessUnit));
  for await (const { nalUnits } of samplesOf(file)) {
    while (!failure && decoder.decodeQueueSize > MAX_DECODER_QUEUE) await new Promise((resolve) => (wake = resolve));
    if (failure) throw failure;
    decoder.decode({ data: nalUnits, timestamp: accessUnit++ });
    report();
  }
  await decoder.flush();
  decoder.close();
  postMessage({ ...progress(accessUnit), isDone: true });
}

async function open(source) {
  const file = await openMediaFile(source instanceof Blob ? blobSource(source) : httpSource(source));
  await readHeaders(file);
  await check(file);
}

/** The coded picture sample for sample, since that is what the blocks lie on. */
async function readPicture(index) {
  if (!nodes[index]) throw new Error('It lies too far into the file for this page. Use vvc-player probe --blocks');
  reader ??= new BlockReader(await compileCore(baseUrl));
  const { planes, damage, ...coding } = reader.read(nodes[index]);
  const { width, height, bitDepth, chromaFormatIdc } = nodes[index].format;
  const { colour, peakLuminance } = probe;
  const format = { width, height, bitDepth, chromaFormat: CHROMA_FORMATS[chromaFormatIdc] };
  const description = { ...format, colour, peakLuminance, sampleAspectRatio: [1, 1] };
  const { data } = await drawRgba(planes, description, [width, height], baseUrl);
  return { ...coding, damage: damage?.message, image: await createImageBitmap(new ImageData(data, width, height)) };
}

onmessage = async ({ data: { source, index } }) => {
  if (source) return open(source).catch(({ message }) => postMessage({ type: 'failed', message }));
  const answer = await readPicture(index).catch(({ message }) => ({ failure: message }));
  postMessage({ type: 'picture', answer }, answer.image ? [answer.image] : []);
};
