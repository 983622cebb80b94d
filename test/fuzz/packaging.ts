// Mutated files into the packager, and mutated Common Encryption into the decryptor.
import { readFileSync } from 'node:fs';
import { count, from, lastValueFrom } from 'rxjs';
import { clearInit, withVvcNamed } from '../../src/containers/encryption/clear-init.js';
import { decryptSource, decryptStream } from '../../src/containers/encryption/decrypt.js';
import { readMediaPlaylist } from '../../src/containers/manifests/hls.js';
import type { ByteSource } from '../../src/containers/types.js';
import type { StoreRequest } from '../../src/mse/store-protocol.js';
import { openInputs } from '../../src/packaging/inputs/open-inputs.js';
import { packageLadder } from '../../src/packaging/package.js';
import { remux } from '../../src/packaging/remux.js';
import type { Destination, Spool } from '../../src/packaging/types.js';
import { decrypt } from '../../src/pipeline/stages/decrypt.js';
import { demux } from '../../src/pipeline/stages/demux.js';
import { mutate } from './mutate.js';
import type { Random } from './random.js';

interface Input {
  bytes: Uint8Array;
  random: Random;
}

const KEY = new Uint8Array(16).fill(0xa1);
const SUBTITLES = [
  Buffer.from('1\n00:00:01,000 --> 00:00:02,000\n<i>One</i> {\\an8}& two\n\n2\n00:00:03,000 --> 00:00:04,000\nThree\n'),
  Buffer.from('WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:0,LOCAL:00:00.000\n\n00:01.000 --> 00:02.000\nOne\n'),
];
const PLAYLIST = readFileSync(new URL('../real-world/encrypted/cbcs-hls/master_1.m3u8', import.meta.url));
const PICTURE = readFileSync(new URL('../../examples/media/colour/pq.266', import.meta.url));

export const sourceOf = (bytes: Uint8Array, chunkSize: number): ByteSource => ({
  size: async () => bytes.length,
  async *read(position) {
    for (; position < bytes.length; position += chunkSize) yield bytes.subarray(position, position + chunkSize);
  },
});

function spool(): Spool {
  const counted = { size: 0, append: ({ length }: Uint8Array) => void (counted.size += length), drain: () => [] };
  return counted;
}

const destination: Destination = {
  spool,
  write(name, chunks) {
    const text = /\.(m3u8|mpd)$/.test(name) ? Buffer.concat([...chunks]).toString() : '';
    if (/[=:"x](PT)?-?(NaN|Infinity|undefined)\b/.test(text)) throw new Error(`${name} has a value that is no number`);
  },
};

export async function tryPackaging({ bytes, random }: Input): Promise<void> {
  const subtitles = random.pick(SUBTITLES);
  const contents = random.below(8) ? [bytes] : [PICTURE, mutate(subtitles, random.below(subtitles.length), random)];
  const files = contents.map((content) => ({ name: 'input', source: sourceOf(content, 100 + random.small(65_536)) }));
  const scheme = random.pick([undefined, 'cenc', 'cbcs'] as const);
  const options = { protection: scheme && { scheme, keys: [{ id: KEY, key: KEY }] }, onPictures() {} };
  const inputs = await openInputs(files, { findsSliceData: !!scheme, notify() {} });
  if (random.below(3))
    await packageLadder(inputs, destination, { ...options, segmentDuration: 1, singleFile: !random.below(2) });
  else await remux(inputs, spool(), options);
}

/** Whatever the damage, each append is answered, and nothing is thrown. */
async function tryEncryptedAppends({ bytes, random }: Input): Promise<void> {
  const requests: StoreRequest[] = [];
  for await (const chunk of sourceOf(bytes, 100 + random.small(65_536)).read(0))
    requests.push({ kind: 'bytes', bytes: new Uint8Array(chunk), playableAudio: [] });
  const answers$ = from(requests).pipe(decrypt({ keyOf: async () => KEY, announce() {} }), demux(), count());
  if ((await lastValueFrom(answers$)) !== requests.length) throw new Error('An append was not answered');
}

/** Whatever the damage, every byte keeps its position. */
export async function tryDecryption({ bytes, random }: Input): Promise<void> {
  if ([clearInit(bytes), withVvcNamed(bytes)].some(({ length }) => length !== bytes.length))
    throw new Error('An initialisation segment changed its length');
  readMediaPlaylist(
    Buffer.from(mutate(PLAYLIST, random.below(PLAYLIST.length), random)).toString(),
    'http://127.0.0.1/',
  );
  if (!random.below(3)) return tryEncryptedAppends({ bytes, random });
  const source = sourceOf(bytes, 100 + random.small(65_536));
  const options = { keyOf: () => KEY, videoOnly: !random.below(4) };
  const start = random.below(2) ? 0 : random.below(bytes.length);
  const chunks = start ? (await decryptSource(source, options)).read(start) : decryptStream(source.read(0), options);
  let length = 0;
  for await (const chunk of chunks) length += chunk.length;
  // A position beyond a broken box cannot be found.
  if (length !== bytes.length - start && !(start && !length)) throw new Error('Decryption changed the length');
}
