import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { concat } from '../../../src/containers/bytes.js';
import { DetectingDemuxer } from '../../../src/containers/demux-stream.js';
import type { Demuxed } from '../../../src/containers/types.js';
import { liveWriter, type LiveFormat } from '../../containers/support/live-writers.js';
import { ROOT } from './server.js';
import { FRAME_RATE } from './test-card.js';

export type Transport = 'http' | 'ws';

interface Viewer {
  send(bytes: Uint8Array): void;
  cut(): void;
  end(): void;
}

function itemsOf(path: string): Demuxed[] {
  const items: Demuxed[] = [];
  const demuxer = new DetectingDemuxer((item) => items.push(item));
  demuxer.push(new Uint8Array(readFileSync(ROOT + path)));
  demuxer.end();
  return items;
}

const PICTURES = itemsOf('examples/media/raw/gdr.266').flatMap((item) => (item.kind === 'video' ? item.sample : []));
export const LOOP_FRAMES = PICTURES.length;
const TONE = itemsOf('test/real-world/extras/enhanced.flv');
const SOUND_TRACK = TONE.find((item) => item.kind === 'tracks')!.tracks.audio;
const SOUNDS = TONE.flatMap((item) => (item.kind === 'audio' ? item.sample : []));

/** A camera on loopback: it sends the GDR stream over and over in real time, by HTTP and by WebSocket. */
export class LiveSender {
  /** When each picture was taken, as `Date.now()` has it. The first is the frame `firstFrame`. */
  readonly takenAt: number[] = [];
  /** When each request came. */
  readonly requests: number[] = [];
  /** While this is set, requests get a 503. */
  isAway = false;
  private readonly viewers = new Set<Viewer>();
  private readonly writer: ReturnType<typeof liveWriter>;
  private last: Uint8Array = new Uint8Array();
  private stalled?: Uint8Array[];
  private clock = 1000;
  private soundCount = 0;
  private timer?: NodeJS.Timeout;
  private readonly http = createServer((_, response) => {
    const headers = { 'access-control-allow-origin': '*', 'cache-control': 'no-store' };
    if (!this.admits()) return void response.writeHead(503, headers).end();
    response.writeHead(200, headers);
    const viewer = {
      send: (bytes: Uint8Array) => response.write(bytes),
      cut: () => response.destroy(),
      end: () => response.end(),
    };
    response.on('close', this.add(viewer));
  });

  /** Each viewer's first bytes are the second half of a picture. They follow any header that the format needs. */
  static async start(format: LiveFormat, { hasSound = false } = {}): Promise<LiveSender> {
    const sender = new LiveSender(format, hasSound);
    await once(sender.http.listen(0, '127.0.0.1'), 'listening');
    return sender;
  }

  private constructor(
    format: LiveFormat,
    private readonly hasSound: boolean,
    readonly firstFrame = 20,
  ) {
    this.writer = liveWriter(format, hasSound ? SOUND_TRACK : undefined);
    new WebSocketServer({ server: this.http, verifyClient: () => this.admits() }).on('connection', (socket) => {
      const viewer = {
        send: (bytes: Uint8Array) => socket.send(bytes),
        cut: () => socket.terminate(),
        end: () => socket.close(1000),
      };
      socket.on('close', this.add(viewer));
    });
    const start = performance.now();
    const tick = () => {
      const due = () => start + (1000 * this.takenAt.length) / FRAME_RATE - performance.now();
      while (due() <= 0) this.takePicture();
      this.timer = setTimeout(tick, due());
    };
    tick();
  }

  get viewerCount(): number {
    return this.viewers.size;
  }

  url(transport: Transport): string {
    return `${transport}://127.0.0.1:${(this.http.address() as AddressInfo).port}/camera`;
  }

  /** The milliseconds since a frame was last taken before a moment. */
  ageOf(frame: number, moment: number): number {
    const isIt = (takenAt: number, index: number) =>
      takenAt <= moment && (this.firstFrame + index) % LOOP_FRAMES === frame;
    return moment - this.takenAt.findLast(isIt)!;
  }

  /** Holds all back for a while, as a network would, and then sends it at once. */
  async stall(milliseconds: number): Promise<void> {
    const stalled: Uint8Array[] = (this.stalled = []);
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
    this.stalled = undefined;
    this.send(concat(stalled));
  }

  cut(): void {
    for (const viewer of this.viewers) viewer.cut();
  }

  end(): void {
    for (const viewer of this.viewers) viewer.end();
    this.viewers.clear();
  }

  /** Has the time stamps go on from another time. */
  restartClock(seconds = 1): void {
    this.clock = seconds - this.takenAt.length / FRAME_RATE;
  }

  close(): void {
    clearTimeout(this.timer);
    this.cut();
    this.http.close().closeAllConnections();
  }

  private admits(): boolean {
    this.requests.push(Date.now());
    return !this.isAway;
  }

  /** Gives the function that removes the viewer. */
  private add(viewer: Viewer): () => void {
    viewer.send(concat([this.writer.header, this.last.subarray(this.last.length >> 1)]));
    this.viewers.add(viewer);
    return () => this.viewers.delete(viewer);
  }

  private takePicture(): void {
    const index = this.takenAt.push(Date.now()) - 1;
    const time = this.clock + index / FRAME_RATE;
    const { nalUnits } = PICTURES[(this.firstFrame + index) % LOOP_FRAMES];
    const sounds = [];
    for (const { duration } = SOUNDS[0]; this.hasSound && this.soundCount * duration <= index / FRAME_RATE;) {
      sounds.push({
        ...SOUNDS[this.soundCount % SOUNDS.length],
        presentationTime: this.clock + this.soundCount++ * duration,
      });
    }
    this.last = this.writer.write(
      { nalUnits, presentationTime: time, decodeTime: time, duration: 1 / FRAME_RATE },
      sounds,
    );
    this.send(this.last);
  }

  private send(bytes: Uint8Array): void {
    if (this.stalled) this.stalled.push(bytes);
    else for (const viewer of this.viewers) viewer.send(bytes);
  }
}
