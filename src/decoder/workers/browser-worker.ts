// The worker's end of a lane, as an engine or a helper.

import { copyOf } from '../core/buffer-pool.js';
import { Engine } from '../core/engine.js';
import { type CoreExports, type CoreMemory, instantiate } from '../core/exports.js';
import { MovableCore } from '../core/movable-core.js';
import { failureOf, formatOf, type OutputCommand, type Reply, type Samples } from '../protocol.js';
import type { VvcPlane } from '../types.js';
import { createDefer } from './defer.js';
import type { FromWorker, ParameterSets, ToWorker } from './messages.js';
import { Outbox } from './outbox.js';

/** Turns planes of 16-bit words in the core's memory into a bitmap, or RGBA pixels that last until the next call. */
export type Drawer<Request> = (planes: readonly VvcPlane[], request: Request) => ImageBitmap | Uint8Array;
type DrawerFactory = (core: CoreExports, memory: CoreMemory) => Drawer<never>;

const HEARTBEAT_MILLISECONDS = 1000;

let core: MovableCore;
let engine: Engine;
let draw: Drawer<never>;
let peers: (MessagePort | undefined)[];
let parameterSets: ParameterSets;
/** The outputs that are not yet answered, by command id. */
const outputs = new Map<number, OutputCommand>();
const refusedFormats = new Set<string>();

const outbox = new Outbox<FromWorker>();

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

function toOwnBuffer(planes: readonly VvcPlane[], spare?: ArrayBuffer): VvcPlane[] {
  const buffer = copyOf(
    planes.map(({ data }) => data),
    spare,
  );
  let at = 0;
  return planes.map((plane) => {
    const data = new (plane.data instanceof Uint8Array ? Uint8Array : Uint16Array)(buffer, at, plane.data.length);
    at += data.byteLength;
    return { ...plane, data };
  });
}

/** Gives samples in the form that was asked for, and what of it to transfer. */
function toTransferable({ planes }: Samples, command: OutputCommand): [Omit<Samples, 'close'>, Transferable] {
  if (command.drawRequest) {
    const image = draw(planes, command.drawRequest as never);
    if (!(image instanceof Uint8Array)) return [{ planes: [], image }, image];
    const buffer = copyOf([image], command.spare);
    return [{ planes: [], image: new Uint8Array(buffer, 0, image.length) }, buffer];
  }
  const videoFrame = command.videoFrame && toVideoFrame(planes, command.videoFrame);
  if (videoFrame) return [{ planes: [], videoFrame }, videoFrame];
  const copies = toOwnBuffer(planes, command.spare);
  return [{ planes: copies }, copies[0].data.buffer];
}

function sendToPeer(message: Reply & { type: 'exported' }): void {
  const { lane, part } = message;
  const peer = peers[lane];
  if (peer) peer.postMessage([{ type: 'import', part }] satisfies ToWorker[], [part.content]);
  else outbox.postNow(message, part.content);
  if (part.isLast) outbox.post({ type: 'sent', commandId: part.copyId });
}

function reply(message: Reply): void {
  if (message.type === 'exported') return sendToPeer(message);
  if (message.type !== 'samples') return outbox.post(message);
  const { type, commandId, samples } = message;
  const [content, transfer] = toTransferable(samples, outputs.get(commandId)!);
  outputs.delete(commandId);
  samples.close();
  outbox.post({ type, commandId, ...content }, transfer);
}

function receive(message: ToWorker, createDrawer: DrawerFactory): void {
  if (message.type === 'start') {
    core = new MovableCore(message.file, message.helpers, (memory) => outbox.postNow({ type: 'invite', memory }));
    engine = new Engine(core, reply, createDefer());
    draw = createDrawer(core.exports, core.memory);
    peers = message.peers;
    for (const peer of peers) if (peer) peer.onmessage = onmessage as MessagePort['onmessage'];
    // The lane treats a silent worker as dead, so send heartbeats while we wait for another engine's parts.
    setInterval(() => engine.lacksParts && outbox.post({ type: 'alive' }), HEARTBEAT_MILLISECONDS);
  } else if (message.type === 'help') {
    instantiate(message.module, message.memory).help();
  } else if (message.type === 'parameter-sets') {
    parameterSets = { sps: message.sps, pps: message.pps };
  } else if (message.type === 'decode') {
    core.makeRoom(formatOf(parameterSets));
    engine.send({ ...message, picture: { ...message.picture, ...parameterSets } });
  } else {
    if ('format' in message) core.makeRoom(message.format);
    if (message.type === 'output') outputs.set(message.commandId, message);
    engine.send(message);
  }
}

/** Answers its lane from now on. */
export function serve(createDrawer: DrawerFactory): void {
  onmessage = ({ data }: MessageEvent<ToWorker[]>) => {
    try {
      for (const message of data) receive(message, createDrawer);
    } catch (error) {
      outbox.post(failureOf(error));
    }
  };
  outbox.open(self);
}
