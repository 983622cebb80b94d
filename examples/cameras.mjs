// Serves the cameras of the demo.
// /camera/N is a stream, and a POST to /camera/N/stall or /camera/N/cut makes trouble for its viewers.
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { splitPictures, startFeed } from './demos/camera-feed.js';

const MAX_UNSENT_BYTES = 1 << 20;
const ROUTE = /^\/camera\/(\d)(?:\/(stall|cut))?$/;
const PICTURES = splitPictures(readFileSync(new URL('media/raw/gdr.266', import.meta.url)));
const troubles = new EventEmitter().setMaxListeners(0);

export const isCamera = (path) => ROUTE.test(path);

/** Sends a camera's pictures from now on, until the connection closes. A path that names a trouble makes that. */
export function watchCamera(path, connection, send) {
  const [, camera, trouble] = ROUTE.exec(path);
  if (trouble) return void (troubles.emit(camera, trouble), connection.end());

  const feed = startFeed(PICTURES, camera, (bytes) =>
    connection.writableLength > MAX_UNSENT_BYTES ? connection.destroy() : send(bytes),
  );
  const onTrouble = (kind) => (kind === 'cut' ? connection.destroy() : feed.stall());
  troubles.on(camera, onTrouble);
  connection.on('close', () => (feed.stop(), troubles.off(camera, onTrouble)));
}
