import { Observable } from 'rxjs';
import { deferEarlySeek } from '../compat/early-seek.js';
import { hasAskedForFrames } from '../compat/video-frame-callback.js';
import { VvcError } from '../errors.js';
import type { Feeder, SourceFault } from '../mse/feeder.js';
import { showsPlaceholder } from '../mse/placeholder.js';
import type { Hold } from '../pipeline/control/playback-state.js';
import type { FrameNotice, FromPlayer, Status, ToPlayer, Visibility } from '../pipeline/protocol.js';
import type { PictureMessage } from '../render/protocol.js';
import type { Surface } from '../render/surface.js';
import { Announcer } from './announcer.js';
import { failElement } from './element-error.js';
import { ElementObserver } from './element-observer.js';
import { holdEarlyPictures } from './hold-early-pictures.js';
import { hostOf } from './host.js';
import { watchInView } from './in-view.js';
import { outletOf, type Outlet } from './output.js';
import { exposePicture } from './page-scripts.js';
import { steerClock } from './steer-clock.js';
import { supplyReferences } from './supply-references.js';

/** What the page's side of playback is built from. */
export interface ShellParts {
  /** The source in the player worker. */
  player: { send(message: ToPlayer): void; messages$: Observable<FromPlayer> };
  feeder: Pick<Feeder, 'track' | 'faults$' | 'warnings$'>;
  surface: Pick<Surface, 'receive' | 'follow' | 'keepCurrent' | 'isRead' | 'isInWindow'>;
  canvas: HTMLCanvasElement;
}

/** Sends the element's state to the worker, and applies the worker's messages to the element and its outlet. */
class Shell {
  readonly observer: ElementObserver;
  readonly announcer: Announcer;
  readonly #outlet: Outlet;
  readonly #isInView: () => boolean;
  readonly #steerClock: ReturnType<typeof steerClock>;
  #status: Status = { seeks: 0, hold: 'start', isFinished: false, droppedFrames: 0, speedCap: Infinity };
  /** A picture that was in transit when a seek began. The page is told of it only if the seek lands on it. */
  #overtaken?: PictureMessage<FrameNotice>;
  #hasFailed = false;

  constructor(
    private readonly video: HTMLVideoElement,
    private readonly parts: ShellParts,
    signal: AbortSignal,
  ) {
    const { player, surface, feeder } = parts;
    this.#outlet = outletOf(video);
    // These two must add their listeners first, because `steerClock` holds events back.
    deferEarlySeek(video, signal);
    this.observer = new ElementObserver(
      video,
      {
        circumstances: () => ({ visibility: this.#visibility, selection: this.#outlet.layers$.value }),
        onChange: (element) => (surface.follow(element.showsPlaceholder), player.send({ type: 'element', element })),
        onLook: () => (this.#steer(), surface.follow(showsPlaceholder(video))),
      },
      signal,
    );
    const owesPictures = () =>
      !this.#hasFailed && showsPlaceholder(video) && !(this.#isCurrent && this.#status.isFinished);
    this.#steerClock = steerClock(video, owesPictures, signal);
    this.#isInView = watchInView(video, this.observer.look, signal);
    this.announcer = new Announcer(video, () => feeder.track, signal);
  }

  receive(told: FromPlayer): void {
    const outlet = this.#outlet;
    if (this.#hasFailed) return;
    switch (told.type) {
      case 'easel':
        this.parts.surface.receive(told.message);
        return told.message.type === 'picture' ? this.#takePicture(told.message) : undefined;
      case 'status':
        return this.#takeStatus(told.status);
      case 'event':
        return outlet.events$.next(told.event);
      case 'warning':
        return outlet.warn(told.warning);
      case 'stats': {
        const { shown: shownFrames, dropped: droppedFrames } = this.announcer.counts;
        const isSeen = this.#visibility === 'page' || this.#visibility === 'window';
        // Leave out a figure that does not apply, so that every field that is present is a number.
        const delay = hostOf(this.video).delay?.(isSeen ? this.announcer.shownTime : undefined);
        return outlet.stats$.next({ ...told.stats, shownFrames, droppedFrames, ...(delay !== undefined && { delay }) });
      }
      case 'damage':
      case 'error':
      case 'crash': {
        const error = new VvcError(told.code, told.message);
        return this.report({ type: told.type === 'damage' ? 'damage' : 'error', error }, told.time);
      }
    }
  }

  readonly isEarly = ({ frame, seeks }: FrameNotice): boolean =>
    seeks === this.observer.seeks && this.observer.isShortOf(frame.time);

  /** An error ends playback, while damage is only reported. */
  report({ type, error }: SourceFault, time = this.video.currentTime): void {
    if (this.#hasFailed) return;
    if (type === 'error') failElement(this.video, error);
    else this.#outlet.events$.next({ type, time, error });
  }

  /** An error, whoever raises it, ends playback, and the last picture stays. */
  fail(): void {
    this.#hasFailed = true;
    this.parts.player.send({ type: 'fail' });
    this.#steer();
  }

  get #visibility(): Visibility {
    const { video } = this;
    const { isInWindow, isRead } = this.parts.surface;
    if (video.ownerDocument.hidden) return isInWindow ? 'window' : 'none';
    return isInWindow || isRead || hasAskedForFrames(video) || this.#isInView() ? 'page' : 'out-of-view';
  }

  /** Whether the worker's last status took account of the latest seek. */
  get #isCurrent(): boolean {
    return this.#status.seeks === this.observer.seeks;
  }

  get #hold(): Hold | undefined {
    if (this.#hasFailed) return this.announcer.counts.shown ? 'late' : 'start';
    return this.#isCurrent ? this.#status.hold : 'seek';
  }

  #steer(): void {
    this.#steerClock(this.#hold, this.#hasFailed);
  }

  #takePicture(picture: PictureMessage<FrameNotice>): void {
    if (!picture.notice) return;
    this.observer.lookIfDrifted();
    const isOvertaken = picture.notice.seeks !== this.observer.seeks || this.observer.hasJumped;
    this.#overtaken = isOvertaken ? picture : undefined;
    if (!isOvertaken) this.#announce(picture);
  }

  #announce({ notice, fullSize, loan, isUrgent }: PictureMessage<FrameNotice>): void {
    this.announcer.announce(notice!.frame, fullSize, !!loan || (isUrgent && !this.parts.surface.isRead));
  }

  #takeStatus(status: Status): void {
    const overtaken = this.#overtaken;
    this.#status = status;
    this.announcer.counts.dropped = status.droppedFrames;
    if (status.speedCap !== this.#outlet.speedCap$.value) this.#outlet.speedCap$.next(status.speedCap);
    if (overtaken && this.#hold !== 'seek' && !this.observer.hasJumped) {
      this.#overtaken = undefined;
      this.#announce(overtaken);
    }
    this.#steer();
    this.observer.look();
  }
}

/** Plays a VVC source on its element for as long as it is subscribed. The subscription owns all that it starts. */
export function play(video: HTMLVideoElement, parts: ShellParts): Observable<never> {
  return new Observable((subscriber) => {
    const { player, feeder, surface, canvas } = parts;
    const [outlet, lifetime] = [outletOf(video), new AbortController()];
    const shell = new Shell(video, parts, lifetime.signal);
    const { look } = shell.observer;
    const read = (atFullSize: boolean) => {
      const wasRead = surface.isRead;
      surface.keepCurrent(atFullSize);
      if (!wasRead) queueMicrotask(look);
      return canvas;
    };
    const subscriptions = [
      player.messages$.pipe(holdEarlyPictures(shell.isEarly)).subscribe((message) => shell.receive(message)),
      supplyReferences(video, player.messages$).subscribe(player.send),
      feeder.faults$.subscribe((fault) => shell.report(fault)),
      feeder.warnings$.subscribe((warning) => outlet.warn(warning)),
      outlet.events$.subscribe(({ type }) => type === 'error' && shell.fail()),
      outlet.givenCanvas$.subscribe((given) => given === canvas && read(false)),
      exposePicture(
        video,
        () => read(true),
        () => shell.announcer.counts.shown > 0,
      ).subscribe(),
      outlet.layers$.subscribe(() => queueMicrotask(look)),
    ];
    for (const subscription of subscriptions) subscriber.add(subscription);
    return () => {
      lifetime.abort();
      outlet.speedCap$.next(Infinity);
    };
  });
}
