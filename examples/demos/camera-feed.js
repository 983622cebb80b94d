// A pretend camera: a GDR stream, sent over and over in real time as Enhanced FLV. It runs in Node and in a page.

const FRAME_MILLISECONDS = 1000 / 30;
/** Each camera is this many pictures ahead of the one before. */
const STAGGER = 43;
const STALL_MILLISECONDS = 2000;
const SUFFIX_SEI = 24;

const uint = (value, length) => Array.from({ length }, (_, i) => (value >>> (8 * (length - 1 - i))) & 255);
const ascii = (text) => Array.from(text, (letter) => letter.charCodeAt(0));
const FILE_HEADER = [...ascii('FLV'), 1, 1, ...uint(9, 4), ...uint(0, 4)];
const CODED_FRAMES_X = 0xa3;

/** The access units of a raw stream, each of which ends with its picture hash, as NAL units behind their lengths. */
export function splitPictures(stream) {
  const starts = [...stream.keys()].filter(
    (at) => stream[at - 3] === 0 && stream[at - 2] === 0 && stream[at - 1] === 1,
  );
  const pictures = [[]];
  starts.forEach((start, index) => {
    const padded = stream.subarray(start, (starts[index + 1] ?? Infinity) - 3);
    const nalUnit = padded.subarray(0, padded.findLastIndex(Boolean) + 1);
    pictures.at(-1).push(...uint(nalUnit.length, 4), ...nalUnit);
    if (nalUnit[1] >> 3 === SUFFIX_SEI) pictures.push([]);
  });
  return pictures.slice(0, -1);
}

function videoTag(picture, milliseconds) {
  const body = [CODED_FRAMES_X, ...ascii('vvc1'), ...picture];
  const [timeExtension, ...time] = uint(Math.round(milliseconds) % 2 ** 31, 4);
  const header = [9, ...uint(body.length, 3), ...time, timeExtension, ...uint(0, 3)];
  return Uint8Array.from([...header, ...body, ...uint(header.length + body.length, 4)]);
}

/** Sends a camera's pictures from now on. `stall` holds them back for a while, and `stop` ends it. */
export function startFeed(pictures, camera, send) {
  let next = Math.ceil(performance.now() / FRAME_MILLISECONDS);
  let timer;
  const sendDue = () => {
    for (; next * FRAME_MILLISECONDS <= performance.now(); next++) {
      send(videoTag(pictures[(next + STAGGER * camera) % pictures.length], next * FRAME_MILLISECONDS));
    }
    timer = setTimeout(sendDue, next * FRAME_MILLISECONDS - performance.now());
  };
  send(Uint8Array.from(FILE_HEADER));
  sendDue();
  const stop = () => clearTimeout(timer);
  return { stop, stall: () => (stop(), (timer = setTimeout(sendDue, STALL_MILLISECONDS))) };
}
