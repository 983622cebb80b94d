// Runs in the page.

/** Deep enough that the decoder alone sets the pace. */
const QUEUED_CHUNKS = 64;

async function time(VvcDecoder, bytes, boundaries, threads) {
  const start = performance.now();
  let pictures = 0;
  await new Promise((resolve, reject) => {
    const decoder = new VvcDecoder({ output: (frame) => (pictures++, frame.close()), error: reject });
    let next = 0;
    function feed() {
      while (next < boundaries.length - 1 && decoder.decodeQueueSize < QUEUED_CHUNKS) {
        decoder.decode({ data: bytes.subarray(boundaries[next], boundaries[++next]), timestamp: next });
        if (next === boundaries.length - 1) decoder.flush().then(resolve, reject);
      }
    }
    decoder.addEventListener('dequeue', feed);
    decoder.configure({ threads });
    feed();
  });
  return { pictures, seconds: (performance.now() - start) / 1000, isolated: crossOriginIsolated };
}

/**
 * Decodes a raw stream with the builds in all these folders at once. For each, it gives the seconds from creating the
 * decoder to the last frame.
 */
export async function timeBuilds(folders, url, boundaries, threads) {
  const bytes = new Uint8Array(await (await fetch(url)).arrayBuffer());
  const builds = await Promise.all(folders.map((folder) => import(`${folder}/decoder.js`)));
  return Promise.all(builds.map(({ VvcDecoder }) => time(VvcDecoder, bytes, boundaries, threads)));
}

/** The same for this build alone. */
export const timeDecoder = async (...settings) => (await timeBuilds(['/dist'], ...settings))[0];
