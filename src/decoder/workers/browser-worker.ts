// The script of every browser worker, engine or helper.

import { Engine } from '../core/engine.js';
import { createMemory, instantiate } from '../core/exports.js';
import { failureOf, type OutputCommand, type Reply } from '../protocol.js';
import type { VvcPlane } from '../types.js';
import type { FromWorker, ParameterSets, ToWorker } from './messages.js';

let engine: Engine;
let parameterSets: ParameterSets;
/** What the outputs that are not yet answered asked for, oldest first. */
const wantedVideoFrames: OutputCommand['videoFrame'][] = [];
const refusedFormats = new Set<string>();

const post = (message: FromWorker, ...transfer: Transferable[]) => postMessage(message, { transfer });

/** Timers are throttled, and a message to ourselves is not. */
const deferred: (() => void)[] = [];
const { port1, port2 } = new MessageChannel();
port1.onmessage = () => deferred.shift()!();
function defer(work: () => void): void {
  deferred.push(work);
  port2.postMessage(0);
}

/** Copies planes straight from the core's memory, or gives undefined if the browser does not take their format. */
function toVideoFrame(
  planes: readonly VvcPlane[],
  init: NonNullable<OutputCommand['videoFrame']>,
): VideoFrame | undefined {
  if (refusedFormats.has(init.format)) return;
  const { buffer, byteOffset: start } = planes[0].data;
  const last = planes[planes.length - 1].data;
  const layout = planes.map(({ data, stride }) => ({
    offset: data.byteOffset - start,
    stride: stride * data.BYTES_PER_ELEMENT,
  }));
  try {
    return new VideoFrame(new Uint8Array(buffer, start, last.byteOffset + last.byteLength - start), {
      ...init,
      layout,
    });
  } catch {
    refusedFormats.add(init.format);
  }
}

function toOwnBuffer(planes: readonly VvcPlane[]): VvcPlane[] {
  const buffer = engine.buffers.copyOf(planes.map(({ data }) => data));
  let at = 0;
  return planes.map((plane) => {
    const data = new (plane.data instanceof Uint8Array ? Uint8Array : Uint16Array)(buffer, at, plane.data.length);
    at += data.byteLength;
    return { ...plane, data };
  });
}

function reply(message: Reply): void {
  if (message.type === 'exported') return post(message, message.content);
  if (message.type !== 'samples') return post(message);
  const { type, commandId, samples } = message;
  const wanted = wantedVideoFrames.shift();
  const videoFrame = wanted && toVideoFrame(samples.planes, wanted);
  const planes = videoFrame ? [] : toOwnBuffer(samples.planes);
  samples.close();
  post({ type, commandId, planes, videoFrame }, videoFrame ?? planes[0].data.buffer);
}

function receive(message: ToWorker): void {
  if (message.type === 'start') {
    const { role, module, memory = createMemory() } = message;
    if (role === 'helper') instantiate(module, memory).help();
    else engine = new Engine(module, memory, reply, defer);
  } else if (message.type === 'recycle') {
    engine.buffers.recycle(message.content);
  } else if (message.type === 'parameter-sets') {
    parameterSets = { sps: message.sps, pps: message.pps };
  } else if (message.type === 'decode') {
    engine.send({ ...message, picture: { ...message.picture, ...parameterSets } });
  } else {
    if (message.type === 'output') wantedVideoFrames.push(message.videoFrame);
    engine.send(message);
    if (message.type === 'import' && message.content)
      post({ type: 'recycle', content: message.content }, message.content);
  }
}

onmessage = ({ data }: MessageEvent<ToWorker[]>) => {
  try {
    data.forEach(receive);
  } catch (error) {
    post(failureOf(error));
  }
};
post({ type: 'alive' });
