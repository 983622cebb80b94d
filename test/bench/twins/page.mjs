// Runs in the page. Nothing here asks for `frames$` or the canvas, which would change how a player draws.
/* global Hls, VvcPlayer */

const sleep = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
const first = () => document.querySelector('video, vvc-video');

/** Waits until the first element has played for so long. */
async function played(seconds) {
  const video = first();
  const deadline = performance.now() + 60_000;
  while (!(video.currentTime >= seconds)) {
    if (video.error) throw new Error(video.error.message);
    if (performance.now() > deadline) throw new Error('Playback did not start');
    await sleep(0.1);
  }
}

/** Plays a playlist on every element, until the first has played for `seconds`. */
export function playPlaylists(url, usesPlugin, seconds) {
  for (const video of document.querySelectorAll('video')) {
    const hls = new Hls();
    if (usesPlugin) VvcPlayer.attachHls(hls);
    hls.loadSource(url);
    hls.attachMedia(video);
    video.play();
  }
  return played(seconds);
}

export function playFile(url, seconds) {
  Object.assign(first(), { src: url }).play();
  return played(seconds);
}

/** Gives the frames that the first element says it has shown in that time. */
export async function framesIn(seconds) {
  const shown = () => {
    const { totalVideoFrames, droppedVideoFrames } = first().getVideoPlaybackQuality();
    return totalVideoFrames - droppedVideoFrames;
  };
  const before = shown();
  await sleep(seconds);
  return shown() - before;
}

/** From now on, holds the page's thread for the first half of each period. */
export function keepBusy(periodMilliseconds) {
  setInterval(() => {
    for (const end = performance.now() + periodMilliseconds / 2; performance.now() < end;);
  }, periodMilliseconds);
}

/** Adds HTML to the page, and gives the time at which it began to, in seconds since 1970. */
export function insert(html) {
  const now = Date.now() / 1000;
  document.body.insertAdjacentHTML('afterbegin', html);
  return now;
}

/** Pauses, and seeks `count` times, ten times a second, each a `stride` of seconds on from the last. */
export async function dragFrom(time, stride, count) {
  const video = document.querySelector('video');
  video.pause();
  for (let step = 1; step <= count; step++) {
    video.currentTime = time + step * stride;
    await new Promise((resolve) => setTimeout(resolve, stride ? 100 : 1500));
  }
}
