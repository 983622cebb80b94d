// The cameras of the demo: a GDR stream, sent over and over in real time as Enhanced FLV.
// /camera/N is a stream, and a POST to /camera/N/stall or /camera/N/cut makes trouble for its viewers.
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';

const FRAME_MILLISECONDS = 1000 / 30;
/** Each camera is this many pictures ahead of the one before. */
const STAGGER = 43;
const STALL_MILLISECONDS = 2000;
const MAX_UNSENT_BYTES = 1 << 20;
const SUFFIX_SEI = 24;
const ROUTE = /^\/camera\/(\d)(?:\/(stall|cut))?$/;

const uint = (value, length) => Buffer.from(value.toString(16).padStart(2 * length, '0'), 'hex');

/** The access units of the stream, each of which ends with its picture hash, as NAL units behind their lengths. */
function readPictures() {
  const stream = readFileSync(new URL('media/raw/gdr.266', import.meta.url), 'latin1');
  const pictures = [[]];
  for (const text of stream.split('\0\0\x01').slice(1)) {
    const nalUnit = Buffer.from(text.replace(/\0+$/, ''), 'latin1');
    pictures.at(-1).push(uint(nalUnit.length, 4), nalUnit);
    if (nalUnit[1] >> 3 === SUFFIX_SEI) pictures.push([]);
  }
  return pictures.slice(0, -1).map((parts) => Buffer.concat(parts));
}

const PICTURES = readPictures();
const FILE_HEADER = Buffer.concat([Buffer.from('FLV\x01\x01'), uint(9, 4), uint(0, 4)]);
const troubles = new EventEmitter().setMaxListeners(0);

function videoTag(picture, milliseconds) {
  const body = Buffer.concat([Buffer.from('\xa3vvc1', 'latin1'), picture]);
  const time = uint(Math.round(milliseconds) % 2 ** 31, 4);
  const header = [uint(9, 1), uint(body.length, 3), time.subarray(1), time.subarray(0, 1), uint(0, 3)];
  return Buffer.concat([...header, body, uint(11 + body.length, 4)]);
}

export const isCamera = (path) => ROUTE.test(path);

/** Sends a camera's pictures from now on, until the connection closes. A path that names a trouble makes that. */
export function watchCamera(path, connection, send) {
  const [, camera, trouble] = ROUTE.exec(path);
  if (trouble) return void (troubles.emit(camera, trouble), connection.end());

  let next = Math.ceil(performance.now() / FRAME_MILLISECONDS);
  let timer;
  const sendDue = () => {
    if (connection.writableLength > MAX_UNSENT_BYTES) return connection.destroy();
    for (; next * FRAME_MILLISECONDS <= performance.now(); next++) {
      send(videoTag(PICTURES[(next + STAGGER * camera) % PICTURES.length], next * FRAME_MILLISECONDS));
    }
    timer = setTimeout(sendDue, next * FRAME_MILLISECONDS - performance.now());
  };
  const onTrouble = (kind) => {
    clearTimeout(timer);
    if (kind === 'cut') connection.destroy();
    else timer = setTimeout(sendDue, STALL_MILLISECONDS);
  };
  troubles.on(camera, onTrouble);
  connection.on('close', () => (clearTimeout(timer), troubles.off(camera, onTrouble)));
  send(FILE_HEADER);
  sendDue();
}
