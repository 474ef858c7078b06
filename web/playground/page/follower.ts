/** How long a view leaves the scrolling to a user who has scrolled it. */
const HOLD_MS = 4_000;

/** Says whether a view may scroll to follow the playback. */
export class Follower {
  #heldUntil = 0;

  constructor(scroller: HTMLElement) {
    for (const name of ["wheel", "touchmove", "pointerdown"]) {
      scroller.addEventListener(name, () => this.hold(), { passive: true });
    }
  }

  get isFollowing(): boolean {
    return performance.now() >= this.#heldUntil;
  }

  hold(): void {
    this.#heldUntil = performance.now() + HOLD_MS;
  }

  resume(): void {
    this.#heldUntil = 0;
  }
}
