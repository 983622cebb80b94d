import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Prober } from '../../src/analysis/probe.js';
import { pictureBytes } from '../../src/cli/picture-bytes.js';
import { DetectingDemuxer } from '../../src/containers/demux-stream.js';
import { LiveDemuxer } from '../../src/containers/live/live-demuxer.js';
import { lookAhead } from '../../src/containers/live/look-ahead.js';
import { openMediaFile } from '../../src/containers/media-file.js';
import { Remuxer } from '../../src/containers/remuxer.js';
import type { Demuxed } from '../../src/containers/types.js';
import { AccessUnitClassifier } from '../../src/sequence/access-unit-kind.js';
import { variantFolder } from '../support/core-variant.js';
import type { AccessUnits, Case, Target } from './cases.js';
import { sourceOf, tryDecryption, tryPackaging } from './packaging.js';
import { tryText } from './text.js';

/** Lets a typed refusal pass. A trap of the core is typed too, but it is what the checked build is there to find. */
function allowTyped(error: any): void {
  if (error?.name !== 'VvcError' || error.code === 'decoder-crashed') throw error;
}

function remux(remuxer: Remuxer, item: Demuxed): void {
  if (item.kind === 'video' || item.kind === 'audio') {
    const { presentationTime, duration } = item.sample;
    if (!Number.isFinite(presentationTime + duration) || duration < 0)
      throw new Error(`A sample at ${presentationTime} lasts ${duration}`);
  }
  if (item.kind === 'text' && !Number.isFinite(item.sample.presentationTime)) throw new Error('Text has no time');
  remuxer.push(item);
}

async function tryContainers({ bytes, random }: Case): Promise<void> {
  const remuxer = new Remuxer();
  const source = sourceOf(bytes, 100 + random.small(65_536));
  const reader = random.pick(['pipe', 'file', 'live']);
  if (reader === 'live') {
    const { format, chunks } = await lookAhead(source.read(random.small(4096)) as AsyncGenerator<Uint8Array>);
    if (!format) return;
    const demuxer = new LiveDemuxer(format, (item) => remux(remuxer, item));
    for await (const chunk of chunks) {
      if (random.below(32)) demuxer.push(chunk);
      else demuxer.interrupt();
    }
    demuxer.end();
  } else if (reader === 'pipe') {
    const demuxer = new DetectingDemuxer((item) => remux(remuxer, item));
    for await (const chunk of source.read(0)) demuxer.push(chunk);
    demuxer.end();
  } else {
    const file = await openMediaFile(source);
    for await (const batch of file.read(random.below(9))) for (const item of batch) remux(remuxer, item);
  }
  remuxer.take();
}

async function tryParsers({ accessUnits, random }: Case): Promise<void> {
  const prober = new Prober({ craAsStart: !random.below(4), gdrAsStart: !random.below(4) });
  const classifier = new AccessUnitClassifier();
  for (const nalUnits of accessUnits) {
    classifier.classify(nalUnits);
    prober.push(nalUnits);
  }
  prober.result();
}

/** An idle decoder keeps the pool up. That spares each case a new memory, and leaves it what the last case left. */
let keeper: any;

/** Decodes the parts with a flush after each, and gives a digest of the pictures of the last. */
async function decode(parts: AccessUnits[], threads: number): Promise<string> {
  const { VvcDecoder } = await import(pathToFileURL(join(variantFolder('checked'), 'node-decoder.js')).href);
  (keeper ??= new VvcDecoder({ output() {}, error() {} })).configure({ threads });
  const errors: unknown[] = [];
  const hash = createHash('md5');
  let isHashed = false;
  const decoder = new VvcDecoder({
    output(frame: any) {
      if (isHashed) for (const bytes of pictureBytes(frame)) hash.update(bytes);
      frame.close();
    },
    error: (error: unknown) => errors.push(error),
    damage: (error: unknown) => errors.push(error),
  });
  try {
    decoder.configure({ threads, filmGrain: true });
    for (const accessUnits of parts) {
      isHashed = accessUnits === parts.at(-1);
      for (const data of accessUnits) if (decoder.state === 'configured') decoder.decode({ data, timestamp: 0 });
      await decoder.flush();
    }
  } finally {
    if (decoder.state !== 'closed') decoder.close();
    errors.forEach(allowTyped);
  }
  return hash.digest('hex');
}

const cleanDigests = new Map<string, string>();

/** Now and then the clean opening follows the damage, and must come out as it does alone. */
async function tryDecoder({ origin, accessUnits, clean, random }: Case, threads: number): Promise<void> {
  if (random.below(4)) return void (await decode([accessUnits, []], threads));
  const opening = clean.slice(0, 2);
  if (!cleanDigests.has(origin)) cleanDigests.set(origin, await decode([opening], threads));
  if ((await decode([accessUnits, opening], threads)) !== cleanDigests.get(origin)) {
    throw new Error('Output is not exact again from the next random-access point');
  }
}

const TRIALS: Record<Target, (fuzzCase: Case, threads: number) => Promise<void>> = {
  containers: tryContainers,
  parsers: tryParsers,
  headers: tryDecoder,
  slices: tryDecoder,
  text: tryText,
  packaging: tryPackaging,
  decryption: tryDecryption,
};

/** Throws if the case shows a fault of ours. */
export const tryCase = (fuzzCase: Case, threads: number) =>
  TRIALS[fuzzCase.target](fuzzCase, threads).catch(allowTyped);
