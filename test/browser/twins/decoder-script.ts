// Runs in the page: makes calls on a decoder, and logs what comes of them.

export type Verb = 'configure' | 'decode' | 'flush' | 'reset' | 'close' | 'wait';

/** The chunks are in base64, and the first is a key frame. */
export interface Clip {
  codec: string;
  chunks: string[];
}

/** `VideoDecoder` has a DOMException for a call in the wrong state, and `VvcDecoder` a code. */
const kindOf = ({ name, code }: { name: string; code: unknown }) =>
  name === 'VvcError' && code === 'invalid-call' ? 'InvalidStateError' : name;

export async function run(Decoder: typeof VideoDecoder, { codec, chunks }: Clip, script: Verb[]): Promise<unknown[]> {
  const log: unknown[] = [];
  const timestamps: number[] = [];
  const flushes: Promise<unknown>[] = [];
  let time = 0;
  /** Chunks were queued, and `dequeue` has not fired since. */
  let owesDequeue = false;
  const decoder = new Decoder({
    output: (frame) => (timestamps.push(frame.timestamp), frame.close()),
    error: (error) => log.push(`error: ${error.message}`),
  });
  decoder.ondequeue = () => (owesDequeue = false);

  function flush(): void {
    const [from, to] = [time - chunks.length, time];
    const outputs = () => timestamps.filter((each) => each >= from && each < to).length;
    flushes.push(decoder.flush().then(outputs, kindOf));
  }
  const verbs: Record<Verb, () => unknown> = {
    configure: () => decoder.configure({ codec, codedWidth: 320, codedHeight: 180 }),
    decode() {
      const bytes = chunks.map((text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)));
      for (const [index, data] of bytes.entries()) {
        decoder.decode(new EncodedVideoChunk({ type: index ? 'delta' : 'key', timestamp: time + index, data }));
      }
      time += bytes.length;
      owesDequeue = true;
      log.push({ isQueued: decoder.decodeQueueSize > 0 });
    },
    flush,
    reset: () => (decoder.reset(), log.push({ queued: decoder.decodeQueueSize })),
    // To close twice is no fault of a VvcDecoder's caller.
    close: () => decoder.state === 'closed' || decoder.close(),
    async wait() {
      flush();
      log.push(await Promise.all(flushes.splice(0)));
      await new Promise((resolve) => setTimeout(resolve, 20));
      log.push({ queued: decoder.decodeQueueSize, owesDequeue });
      time += chunks.length;
    },
  };

  for (const verb of [...script, 'wait', 'close'] as const) {
    try {
      const result = verbs[verb]();
      if (verb === 'wait') await result;
      log.push(`${verb}: ${decoder.state}`);
    } catch (error) {
      log.push(`${verb} threw ${kindOf(error as DOMException)}`);
    }
  }
  return log;
}

/** Makes the calls that the specification refuses, and then changes from one clip to another and back. */
export async function tryRules(Decoder: typeof VideoDecoder, clip: Clip, other: Clip): Promise<unknown[]> {
  const log: unknown[] = [];
  const attempt = (call: () => unknown) =>
    (async () => call())().then(
      () => log.push('fine'),
      ({ name }) => log.push(name),
    );
  const chunksOf = ({ chunks }: Clip, start: number) =>
    chunks.map((text, index) => {
      const data = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
      return new EncodedVideoChunk({ type: index ? 'delta' : 'key', timestamp: start + index, data });
    });
  const turns: number[] = [];
  const decoder = new Decoder({
    output: (frame) => (
      turns.push(frame instanceof VideoFrame ? Math.floor(frame.timestamp / 100) : NaN),
      frame.close()
    ),
    error: ({ name }) => log.push(`error: ${name}`),
  });
  const { codec } = clip;
  const [key, delta] = chunksOf(clip, 0);
  await attempt(() => decoder.configure({ codec, codedWidth: 0, codedHeight: 0 }));
  await attempt(() => Decoder.isConfigSupported({ codec, codedWidth: 0, codedHeight: 0 }));
  log.push(decoder.state);
  decoder.configure({ codec });
  await attempt(() => decoder.decode(delta));
  await attempt(() => decoder.decode({} as EncodedVideoChunk));
  decoder.decode(key);
  await decoder.flush();
  await attempt(() => decoder.decode(delta));
  decoder.reset();
  [clip, other, clip].forEach((each, turn) => {
    decoder.configure({ codec: each.codec });
    for (const chunk of chunksOf(each, 100 * (turn + 1))) decoder.decode(chunk);
  });
  await decoder.flush();
  log.push(turns);
  decoder.configure({ codec, codedWidth: 50_000, codedHeight: 50_000 });
  await decoder.flush().catch(() => {});
  await new Promise((resolve) => setTimeout(resolve, 20));
  log.push(decoder.state);
  await attempt(() => decoder.close());
  await attempt(() => decoder.configure({ codec }));
  return log;
}
