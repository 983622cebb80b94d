/** Whether a name is one for `fetch`. In Node any other may be a path, colon and all. */
export const isFetched = (name: string): boolean => /^(https?:\/\/|blob:|data:)/i.test(name);
