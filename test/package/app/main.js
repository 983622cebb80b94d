// An app as a user would write it. `started` settles when both players have drawn a frame.
import Hls from 'hls.js';
import { outputOf } from 'vvc-player';
import 'vvc-player/element';
import { attachHls } from 'vvc-player/hls';

const media = new URLSearchParams(location.search).get('media');
const [video, element] = document.querySelectorAll('video, vvc-video');

const hls = new Hls({ startLevel: 0 });
attachHls(hls);
hls.loadSource(`${media}/arc/master.m3u8`);
hls.attachMedia(video);
element.src = `${media}/files/ffmpeg.ts`;

const firstFrame = (player) =>
  new Promise((resolve, reject) => {
    player.addEventListener('error', () => reject(new Error(player.error.message)));
    outputOf(player).frames$.subscribe(({ width }) => resolve(width));
  });
// Each of these needs a side file. It gives what went wrong, if anything.
async function trouble(source) {
  const player = document.body.appendChild(document.createElement('vvc-video'));
  const warnings = [];
  outputOf(player).events$.subscribe(({ code, message }) => /track|sound/.test(code) && warnings.push(message));
  player.src = source;
  await firstFrame(player);
  player.remove();
  return warnings;
}
window.troubles = async () => {
  const sounds = ['ac3.ts', 'mp2.ts', 'vorbis.mkv', 'pcm.mov'].map(
    (name) => `${media}/../test/real-world/sound/${name}`,
  );
  const all = [];
  for (const source of [...sounds, `${media}/arc/master.mpd`]) all.push(...(await trouble(source)));
  return all;
};
window.started = Promise.all([video, element].map(firstFrame));
