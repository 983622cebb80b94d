import { Observable, type Subscription } from 'rxjs';
import { isSupportedProfile } from '../bitstream/profile.js';
import { interceptMediaSource } from '../mse/media-source.js';
import type { InstallOptions } from '../pipeline/types.js';
import { frameCallbacks$ } from './drawn-elements.js';
import { openSource, warmUp } from './open-source.js';
import type { Device } from './speed/device.js';

/** The options of each call to `install` that has not been undone, oldest first. */
const claims: InstallOptions[] = [];
let interception: Subscription | undefined;

/** For each option, the value from the latest call that gave one. */
export function installedOptions(): InstallOptions {
  const latest = <K extends keyof InstallOptions>(name: K) =>
    claims.findLast((claim) => claim[name] !== undefined)?.[name];
  return {
    baseUrl: latest('baseUrl'),
    threads: latest('threads'),
    filmGrain: latest('filmGrain'),
    remember: latest('remember'),
  };
}

/**
 * A player may pass a bare four-letter code with no profile. Then only the stream can show whether we can decode it.
 */
function isDecodable(codec: string): boolean {
  const [, profile] = codec.split('.');
  return profile === undefined || isSupportedProfile(Number(profile));
}

/** While subscribed, the workers are up and the decoder is compiled. Playback reports whatever goes wrong with that. */
export const warmDecoder$ = new Observable<never>(() => warmUp(installedOptions()));

/** Aborts when the last call is undone, which ends any calibration. */
let installation = new AbortController();

/** This machine's decoding speed with the installed options, or undefined if we are not the ones decoding VVC. */
export async function installedDevice(): Promise<Device | undefined> {
  if (interception?.closed !== false) return undefined;
  const { signal } = installation;
  return (await import('./speed/device.js')).deviceFor(installedOptions(), signal);
}

/** If the speed cannot be measured, the answer is false. Playback reports the cause. */
const isSmooth = ({ width, height, framerate, bitrate }: VideoConfiguration) =>
  installedDevice()
    .then((device) => device?.keepsUpWith({ width, height, frameRate: framerate, bandwidth: bitrate }))
    .then(Boolean, () => false);

const intercept = (): Subscription =>
  interceptMediaSource(isDecodable, isSmooth, frameCallbacks$).subscribe((adoption) =>
    openSource(adoption, installedOptions()),
  );

/**
 * Makes Media Source Extensions accept `vvc1` and `vvi1` on this page, and returns the function that undoes it. Calls
 * add up: MSE is as it was, and VVC playback ends, when the last is undone. It does nothing where the browser decodes
 * VVC itself, or outside a browser.
 */
export function install(options: InstallOptions = {}): () => void {
  const claim = { ...options };
  claims.push(claim);
  interception ??= intercept();
  return () => {
    if (claims.includes(claim)) claims.splice(claims.indexOf(claim), 1);
    if (claims.length) return;
    interception?.unsubscribe();
    interception = undefined;
    installation.abort();
    installation = new AbortController();
  };
}
