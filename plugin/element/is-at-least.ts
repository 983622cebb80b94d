/** Whether a version, such as "1.6.2", is `major.minor` or later. Anything that is no version is not. */
export function isAtLeast(version: unknown, major: number, minor: number): boolean {
  const [own, ownMinor] = String(version).split('.').map(Number);
  return own > major || (own === major && ownMinor >= minor);
}
