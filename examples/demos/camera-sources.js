// Where the cameras' streams come from: the examples' own server or, on a static host, this page.
// A source has a `name`, and `connect(video, camera, onCut)` gives the functions that `stall` and `cut` the stream.
import { splitPictures, startFeed } from './camera-feed.js';

const OUTAGE_MILLISECONDS = 1000;

const urlOf = (camera) => new URL(`../camera/${camera}`, location.href).href;

const served = (name, addressOf) => ({
  name,
  connect(video, camera) {
    video.src = addressOf(urlOf(camera));
    // If the server cannot be reached, the camera shows that already.
    const make = (trouble) => () => fetch(`${urlOf(camera)}/${trouble}`, { method: 'POST' }).catch(() => {});
    return { stall: make('stall'), cut: make('cut') };
  },
});

const madeInPage = (pictures) => ({
  name: 'in the page',
  connect(video, camera, onCut) {
    let feed;
    const start = () => {
      video.srcObject = new ReadableStream({
        start: (stream) => void (feed = startFeed(pictures, camera, (bytes) => stream.enqueue(bytes))),
      });
    };
    const cut = () => {
      if (!feed) return;
      feed.stop();
      feed = undefined;
      onCut();
      setTimeout(start, OUTAGE_MILLISECONDS);
    };
    start();
    return { stall: () => feed?.stall(), cut };
  },
});

async function hasCameraServer() {
  const response = await fetch(urlOf(0));
  await response.body?.cancel();
  return response.headers.get('content-type') === 'video/x-flv';
}

/** The sources of the four cameras. */
export async function findSources() {
  if (await hasCameraServer()) {
    const [http, webSocket] = [served('HTTP', (url) => url), served('WebSocket', (url) => url.replace('http', 'ws'))];
    return [http, http, webSocket, webSocket];
  }
  const response = await fetch('../media/raw/gdr.266');
  if (!response.ok) throw new Error(`${response.url} answered with HTTP ${response.status}`);
  return Array(4).fill(madeInPage(splitPictures(new Uint8Array(await response.arrayBuffer()))));
}
