// Runs in the page, after the script of the player and, for playlists, that of hls.js.
/* global Hls, VvcPlayer */

/** The clock waits once as decoding gets ahead of it. That is start-up, and not part of its speed. */
const SETTLING_SECONDS = 0.5;

const videos = [...document.querySelectorAll('video, vvc-video')];
const plays = [];

function loadPlaylist(video, playlist, isVvc, fail) {
  const hls = new Hls();
  if (isVvc) VvcPlayer.attachHls(hls);
  hls.loadSource(playlist);
  hls.attachMedia(video);
  hls.on(Hls.Events.ERROR, (_, { fatal, error }) => fatal && fail(error));
}

function start(video, fail) {
  video.addEventListener('error', () => fail(new Error(video.error.message)));
  video.play().catch(fail);
}

/** Milliseconds from creating the player to the first frame on screen. */
export function timeFirstFrame(playlist, isVvc) {
  return new Promise((resolve, reject) => {
    const [video] = videos;
    const startTime = performance.now();
    const finish = () => resolve(performance.now() - startTime);
    loadPlaylist(video, playlist, isVvc, reject);
    start(video, reject);
    // What is drawn on a canvas reaches the screen with the next animation frame, which is when the video reports too.
    if (isVvc) VvcPlayer.outputOf(video).frames$.subscribe(() => requestAnimationFrame(finish));
    else video.requestVideoFrameCallback(finish);
  });
}

/** Plays, and counts from the first frame to the end. Resolves at the first frame. */
function watch(video, load) {
  const times = new Set();
  const longTasks = [];
  new PerformanceObserver((list) => longTasks.push(...list.getEntries())).observe({ type: 'longtask' });
  let firstFrameAt;
  let settled;
  let latest;
  return new Promise((begin, failToBegin) => {
    const play = new Promise((resolve, reject) => {
      VvcPlayer.outputOf(video).frames$.subscribe(({ time }) => {
        firstFrameAt ??= performance.now();
        times.add(time);
        latest = { time, at: performance.now() / 1000 };
        if (time >= SETTLING_SECONDS) settled ??= latest;
        begin();
      });
      video.addEventListener('ended', () =>
        resolve({
          frames: times.size,
          seconds: (performance.now() - firstFrameAt) / 1000,
          clockSpeed: (latest.time - settled.time) / (latest.at - settled.at),
          longTasks: longTasks.filter(({ startTime }) => startTime > firstFrameAt).length,
        }),
      );
      load(reject);
      start(video, reject);
    });
    play.catch(failToBegin);
    plays.push(play);
  });
}

export const startFile = (url) => watch(videos[0], () => (videos[0].src = url));

/** Starts every element of the page. */
export const startPlaylist = (playlist) =>
  Promise.all(videos.map((video) => watch(video, (fail) => loadPlaylist(video, playlist, true, fail))));

/** For each element that was started: the different frames drawn, the seconds taken, the clock's speed, long tasks. */
export const playsToEnd = () => Promise.all(plays);

/** The highest frame rate that `decodingInfo` calls smooth, and the time that a first answer takes at worst: a "no". */
export async function highestSmoothRate(width, height, bitsPerPicture) {
  const isSmooth = async (framerate) => {
    const contentType = 'video/mp4; codecs="vvc1.1.L83.CQA"';
    const video = { contentType, width, height, framerate, bitrate: Math.round(bitsPerPicture * framerate) };
    return (await navigator.mediaCapabilities.decodingInfo({ type: 'media-source', video })).smooth;
  };
  let [low, high] = [0, 100_000];
  const start = performance.now();
  await isSmooth(high);
  const milliseconds = performance.now() - start;
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (await isSmooth(middle)) low = middle;
    else high = middle;
  }
  return { rate: low, milliseconds };
}
