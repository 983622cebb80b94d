/* global Hls */

const CHECK_MILLISECONDS = 40;
/** A player that leads by more than the first slows down, and by more than the second waits. */
const LEAD_SECONDS = { slow: 0.025, wait: 0.15 };
const HAVE_FUTURE_DATA = 3;

/** Loops hls.js players together. They keep the same time, and load each segment at the same level. */
export class Lockstep {
  isPaused = false;
  /** The level of each segment that a player has begun to load in this loop. */
  #levels = [];
  #players = [];
  #previousLevel;

  /** `chooseLevel` gives the level of a segment from that of the one before, which is undefined at first. */
  constructor(chooseLevel) {
    this.chooseLevel = chooseLevel;
    setInterval(() => this.#check(), CHECK_MILLISECONDS);
  }

  /** `onLoop` is called just before the player starts again. */
  add({ video, hls }, onLoop) {
    const player = { video, hls, onLoop, segment: 0 };
    const indexOf = ({ sn, level }) => sn - hls.levels[level].details.startSN;
    const forSegments =
      (listener) =>
      (_, { frag }) =>
        frag.sn !== 'initSegment' && listener(frag);
    hls.on(Hls.Events.MANIFEST_PARSED, () => this.#steer(player));
    hls.on(
      Hls.Events.FRAG_LOADING,
      forSegments((frag) => {
        player.segment = indexOf(frag);
        this.#levels[player.segment] ??= frag.level;
        // hls.js may go back to a segment after the level of the next has been set.
        if (frag.level !== this.#levels[player.segment]) return queueMicrotask(() => this.#reload(player));
        this.#players.forEach((other) => other !== player && this.#steer(other));
      }),
    );
    hls.on(
      Hls.Events.FRAG_LOADED,
      forSegments((frag) => {
        player.segment = indexOf(frag) + 1;
        this.#steer(player);
      }),
    );
    this.#players.push(player);
  }

  /** `loadLevel` leaves the buffer alone, so a switch falls where the next segment begins. */
  #steer({ hls, segment }) {
    if (!hls.levels.length) return;
    const level = this.#levels[segment] ?? this.chooseLevel(this.#levels[segment - 1] ?? this.#previousLevel);
    if (hls.manualLevel !== level) hls.loadLevel = level;
  }

  #reload(player) {
    const { hls, video } = player;
    hls.stopLoad();
    this.#steer(player);
    hls.startLoad(video.currentTime, true);
  }

  #check() {
    if (this.#players.every(({ video }) => video.ended) && !this.isPaused) return this.#loop();
    const videos = this.#players.map(({ video }) => video);
    const slowest = Math.min(...videos.map(({ currentTime }) => currentTime));
    const canStart = slowest > 0 || videos.every(({ readyState }) => readyState >= HAVE_FUTURE_DATA);
    for (const video of videos) {
      const lead = video.currentTime - slowest;
      if (this.isPaused || !canStart || lead > LEAD_SECONDS[video.paused ? 'slow' : 'wait']) video.pause();
      // At the end, `play` would rewind. A pause may interrupt it, and a failure has a notice of its own.
      else if (video.paused && video.currentTime < video.duration) video.play().catch(() => {});
      const rate = lead > LEAD_SECONDS.slow ? 0.9 : 1;
      if (video.playbackRate !== rate) video.playbackRate = rate;
    }
    this.#players.forEach((player) => this.#steer(player));
  }

  /** Empties the buffers, or the end of the clip would play again at the levels of the last loop. */
  #loop() {
    this.#previousLevel = this.#levels.at(-1);
    this.#levels = [];
    const level = this.chooseLevel(this.#previousLevel);
    for (const player of this.#players) {
      player.onLoop();
      player.segment = 0;
      player.hls.currentLevel = level;
      player.video.currentTime = 0;
    }
  }
}
