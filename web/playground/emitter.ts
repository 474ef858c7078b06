/** Calls listeners by the name of an event. They read what changed from the emitter itself. */
export class Emitter<Name extends string> {
  readonly #listeners = new Map<Name, (() => void)[]>();

  on(names: Name | Name[], listener: () => void): void {
    for (const name of Array.isArray(names) ? names : [names]) {
      this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), listener]);
    }
  }

  protected emit(name: Name): void {
    for (const listener of this.#listeners.get(name) ?? []) {
      listener();
    }
  }
}
