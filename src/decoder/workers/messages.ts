// The messages between a worker lane and its workers: the protocol, in forms that can be transferred.

import type { CodedPicture } from '../../sequence/steps.js';
import type { CoreFile } from '../core/movable-core.js';
import type { Command, DecodeCommand, Reply, Samples } from '../protocol.js';

/** The parts of a picture that are slow to clone and seldom change. */
export type ParameterSets = Pick<CodedPicture, 'sps' | 'pps'>;

/** Messages are sent in arrays, because a `postMessage` costs more than handling most of them. */
export type ToWorker =
  /** Makes it an engine. It may have a port to each other lane, by index. */
  | { type: 'start'; file: CoreFile; helpers: number; peers: (MessagePort | undefined)[] }
  /** Makes it a helper, until the engine leaves that memory. */
  | { type: 'help'; module: WebAssembly.Module; memory: WebAssembly.Memory }
  /** For the pictures that follow. */
  | ({ type: 'parameter-sets' } & ParameterSets)
  | (Omit<DecodeCommand, 'picture'> & { picture: Omit<CodedPicture, keyof ParameterSets> })
  | Exclude<Command, DecodeCommand>;

/** These come in arrays too. */
export type FromWorker =
  | Exclude<Reply, { type: 'samples' }>
  /** The last part of an export has gone to its lane. */
  | { type: 'sent'; commandId: number }
  /** The engine wants its helpers in this memory. */
  | { type: 'invite'; memory: WebAssembly.Memory }
  /** The planes are views of one buffer, and there are none beside a `VideoFrame` or an image. */
  | ({ type: 'samples'; commandId: number } & Omit<Samples, 'close'>);
