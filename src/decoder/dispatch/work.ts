import type { VvcError } from '../../errors.js';
import type { DecodeCommand, DecodedReply, FrameFormat, Lane, OutputCommand, Samples } from '../protocol.js';

/** A lane with what the dispatcher has given it. */
export interface LaneState {
  port: Lane;
  /** Pictures that it has been given and has not finished. */
  load: number;
  /** The estimated cost of the links of chains that it has been given. */
  chainCost: number;
  /** How many pictures it has or will have, and the most that it has ever had. */
  pictures: number;
  mostPictures: number;
  /** The most pictures that all lanes have held at once, divided by the number of lanes. */
  share: number;
}

/** A picture that exists or will, and where its samples are. */
export class PooledPicture {
  /** The lanes that have it or will have it; the first one decodes it. With none, a finished picture is grey. */
  lanes: LaneState[] = [];
  /** Unfinished work that makes it, reads it or copies it. */
  users = 0;
  /** Frames that keep it, to draw it later. */
  holders = 0;
  isReleased = false;
  isReference = false;

  constructor(
    readonly key: number,
    readonly format: FrameFormat,
    public isFinished: boolean,
  ) {}
}

/** One decoder's part in a pool. */
export interface Client {
  /** The samples of these finished pictures are gone. */
  lose(pictures: PooledPicture[], error: VvcError): void;
  /** The pool has failed permanently. */
  fail(error: VvcError): void;
}

interface CommonWork {
  client: Client;
  /** The pictures that it reads. */
  needs: PooledPicture[];
  lane?: LaneState;
  isCancelled?: boolean;
}

export interface DecodeWork extends CommonWork {
  command: DecodeCommand;
  makes: PooledPicture;
  /** Set if the picture is a link of a chain; see `chainCostOf`. */
  chainCost?: number;
  /** Called without a reply when there was no need to decode the picture, or it was lost in a crash. */
  done(reply?: DecodedReply): void;
}

export interface OutputWork extends CommonWork {
  command: OutputCommand;
  makes?: undefined;
  done(samples: Samples): void;
}

export type Work = DecodeWork | OutputWork;
