/** A place from which a file can be read, and about when its first picture is shown, on the container's clock. */
export interface IndexPoint {
  time: number;
  position: number;
}

/** Loads the index that a container has of itself. It is empty if there is none, and may be out of date. */
export type ReadIndex = () => Promise<IndexPoint[]>;
