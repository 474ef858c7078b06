// Plays and draws the cards. Each is set up when it first comes into sight.
(() => {
  /** @typedef {{ length: number, notes: number[], bars: number[], wave: number[] }} Drawing */
  /** @typedef {{ start: number, end: number, pitch: number, voice: number, changed: boolean }} Note */
  /** @typedef {{ time: number, number: number }} Bar */
  /** @typedef {{ panel: HTMLElement, audio: HTMLAudioElement, length: number, notes: Note[], bars: Bar[], wave: number[] }} Take */

  /** A roll shows the whole tune unless that would leave a second fewer pixels than this. */
  const FEWEST_PIXELS = 40;
  const RULER = 18;

  /**
   * @template {Element} T
   * @param {ParentNode} parent
   * @param {string} selector
   * @param {new () => T} kind
   */
  const all = (parent, selector, kind) =>
    [...parent.querySelectorAll(selector)].flatMap((it) => (it instanceof kind ? [it] : []));

  /** @param {string} name */
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

  /** @param {number} seconds */
  const clock = (seconds) => {
    const tenths = Math.round(seconds * 10);
    return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
  };

  /**
   * @param {Drawing} drawing
   * @param {HTMLElement} panel
   * @returns {Take}
   */
  function readTake({ length, notes, bars, wave }, panel) {
    let start = 0;
    return {
      panel,
      audio: all(panel, "audio", HTMLAudioElement)[0],
      length: length / 1000,
      notes: Array.from({ length: notes.length / 5 }, (_, index) => {
        const [wait, held, tenths, voice, changed] = notes.slice(5 * index, 5 * index + 5);
        start += wait / 1000;
        return { start, end: start + held / 1000, pitch: tenths / 10, voice, changed: changed === 1 };
      }),
      bars: Array.from({ length: bars.length / 2 }, (_, it) => ({ time: bars[2 * it] / 1000, number: bars[2 * it + 1] })),
      wave,
    };
  }

  /**
   * Clears a canvas, and gives it a pixel for each of the screen's.
   * @param {HTMLCanvasElement} canvas
   */
  function prepare(canvas) {
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    return { pen, width, height };
  }

  class Card {
    /** @param {HTMLElement} article */
    constructor(article) {
      /** @type {{ takes: Drawing[], anchors: number[][] }} */
      const data = JSON.parse(all(article, "script", HTMLScriptElement)[0].text);
      const panels = all(article, ".take", HTMLElement);
      this.article = article;
      /** The new one first. */
      this.takes = data.takes.map((drawing, side) => readTake(drawing, panels[side]));
      /** The times of bars that both takes have, by side. */
      this.anchors = data.anchors.map(([old, now]) => [now, old]);
      this.side = 0;
      const [roll, wave] = all(article, "canvas", HTMLCanvasElement);
      this.roll = roll;
      this.wave = wave;
      const pitches = this.takes.flatMap((take) => take.notes.map((note) => note.pitch));
      this.lowest = pitches.reduce((a, b) => Math.min(a, b), 127) - 2;
      this.highest = pitches.reduce((a, b) => Math.max(a, b), this.lowest + 14) + 2;
      this.listen();
      // A long tune opens on its first change.
      this.opening = this.take.notes.find((note) => note.changed)?.start ?? 0;
    }

    get take() {
      return this.takes[this.side];
    }

    /** The stretch of time that the roll shows. It turns over like a page. */
    get view() {
      const { length, audio } = this.take;
      const span = Math.min(length, this.roll.clientWidth / FEWEST_PIXELS) || 1;
      const page = Math.floor((audio.currentTime + this.opening) / (0.8 * span));
      return { from: Math.max(0, Math.min(page * 0.8 * span - 0.05 * span, length - span)), span };
    }

    listen() {
      for (const { audio } of this.takes) {
        audio.addEventListener("play", () => this.follow());
        for (const event of ["pause", "seeked"]) audio.addEventListener(event, () => this.draw());
      }
      /** @param {MouseEvent} event @param {HTMLElement} canvas */
      const share = (event, canvas) => (event.clientX - canvas.getBoundingClientRect().left) / canvas.clientWidth;
      this.roll.addEventListener("click", (it) => this.seek(this.view.from + share(it, this.roll) * this.view.span));
      this.wave.addEventListener("click", (it) => this.seek(share(it, this.wave) * this.take.length));
    }

    /** @param {HTMLButtonElement} button */
    press({ dataset }) {
      if (dataset.side) {
        this.show(Number(dataset.side));
      } else if (dataset.time) {
        this.show(0);
        this.seek(Number(dataset.time));
        this.play();
      } else {
        this.toggle();
      }
    }

    play() {
      if (sounding !== this) sounding?.take.audio.pause();
      sounding = this;
      this.opening = 0;
      // A pause before the file has loaded rejects this, and is no fault.
      this.take.audio.play().catch(() => this.draw());
    }

    toggle() {
      if (this.take.audio.paused) this.play();
      else this.take.audio.pause();
    }

    /** @param {number} time */
    seek(time) {
      this.opening = 0;
      this.take.audio.currentTime = Math.max(0, Math.min(time, this.take.length));
      this.draw();
    }

    /** @param {number} count */
    skipBars(count) {
      const { bars, audio } = this.take;
      const index = bars.findLastIndex((bar) => bar.time <= audio.currentTime + 0.01);
      this.seek(bars[Math.max(0, Math.min(index + count, bars.length - 1))].time);
    }

    nextChange() {
      const { notes, bars, audio } = this.take;
      const barEnd = bars.find((bar) => bar.time > audio.currentTime + 0.01)?.time ?? 0;
      const next = notes.find((it) => it.changed && it.start >= barEnd - 0.01) ?? notes.find((it) => it.changed);
      if (next) this.seek(bars.findLast((bar) => bar.time <= next.start + 0.01)?.time ?? 0);
    }

    /**
     * Changes to the other take at the same place in the music.
     * @param {number} side
     */
    show(side) {
      const { audio, panel } = this.take;
      if (side === this.side || side >= this.takes.length) return;
      const points = [[0, 0], ...this.anchors, this.takes.map((take) => take.length)];
      const index = Math.min(points.findLastIndex((it) => it[this.side] <= audio.currentTime), points.length - 2);
      const [from, to] = points.slice(index, index + 2);
      const [own, other] = [this.side, side].map((it) => {
        // Bars that only one side has must not stretch the bar before them.
        const next = this.takes[it].bars.find((bar) => bar.time > from[it] + 0.01);
        return Math.min(to[it], next?.time ?? to[it]) - from[it];
      });
      const time = Math.min(from[side] + ((audio.currentTime - from[this.side]) / (own || 1)) * other, to[side]);
      const [wasPlaying, opening] = [!audio.paused, this.opening];
      audio.pause();
      this.side = side;
      [panel.hidden, this.take.panel.hidden] = [true, false];
      for (const button of all(this.article, "[data-side]", HTMLElement)) {
        button.ariaPressed = String(button.dataset.side === String(side));
      }
      this.take.audio.currentTime = time;
      this.opening = opening;
      if (wasPlaying) this.play();
      this.draw();
    }

    follow() {
      cancelAnimationFrame(frame);
      this.draw();
      if (!this.take.audio.paused) frame = requestAnimationFrame(() => this.follow());
    }

    draw() {
      const { audio, panel, length } = this.take;
      all(this.article, ".play", HTMLElement)[0].ariaPressed = String(!audio.paused);
      all(panel, "output", HTMLOutputElement)[0].value = clock(audio.currentTime);
      this.wave.ariaValueMax = String(length);
      this.wave.ariaValueNow = audio.currentTime.toFixed(1);
      this.drawRoll();
      this.drawWave();
    }

    drawRoll() {
      const { pen, width, height } = prepare(this.roll);
      const [{ from, span }, { notes, bars, audio }] = [this.view, this.take];
      const [line, faint, accent, lightness] = ["line", "faint", "changed", "lightness"].map(colour);
      const x = (/** @type {number} */ time) => ((time - from) / span) * width;
      const row = (height - RULER) / (this.highest - this.lowest);
      pen.font = "11px system-ui, sans-serif";
      let free = -Infinity;
      for (const bar of bars.filter((it) => it.time >= from && it.time < from + span)) {
        pen.fillStyle = line;
        pen.fillRect(Math.round(x(bar.time)), 0, 1, height);
        if (x(bar.time) < free) continue;
        pen.fillStyle = faint;
        pen.fillText(String(bar.number), x(bar.time) + 4, 13);
        free = x(bar.time) + 26;
      }
      const hasChanges = notes.some((note) => note.changed);
      pen.strokeStyle = accent;
      pen.lineWidth = 2;
      for (const note of notes.filter((it) => it.end > from && it.start < from + span)) {
        const [left, top] = [x(note.start), RULER + (this.highest - note.pitch - 0.5) * row];
        const [wide, tall] = [Math.max(1.5, x(note.end) - left - 1), Math.max(2.5, row - 0.5)];
        pen.globalAlpha = hasChanges && !note.changed ? 0.45 : 1;
        pen.fillStyle = `hsl(${205 + 137.5 * note.voice} 62% ${lightness})`;
        pen.fillRect(left, top, wide, tall);
        if (note.changed) pen.strokeRect(left - 2.5, top - 2.5, wide + 5, tall + 5);
      }
      pen.globalAlpha = 1;
      pen.fillStyle = colour("ink");
      pen.fillRect(x(audio.currentTime), 0, 1.5, height);
    }

    drawWave() {
      const { pen, width, height } = prepare(this.wave);
      const [{ from, span }, { wave, notes, length, audio }] = [this.view, this.take];
      const [line, faint, accent, changed] = ["line", "faint", "accent", "changed"].map(colour);
      const x = (/** @type {number} */ time) => (time / length) * width;
      pen.fillStyle = line;
      if (span < length) pen.fillRect(x(from), 0, x(span), height);
      const step = width / wave.length;
      wave.forEach((peak, index) => {
        const tall = Math.max(1, (peak / 99) * (height - 6));
        pen.fillStyle = index * step < x(audio.currentTime) ? accent : faint;
        pen.fillRect(index * step, (height - tall) / 2, step * 0.7, tall);
      });
      pen.fillStyle = changed;
      for (const note of notes.filter((it) => it.changed)) {
        pen.fillRect(x(note.start), height - 4, Math.max(4, x(note.end - note.start)), 4);
      }
    }
  }

  const articles = all(document, "article", HTMLElement);
  /** @type {Map<Element, Card>} */
  const cards = new Map();
  /** @type {Set<Card>} */
  const inSight = new Set();
  /** @type {Card | undefined} */
  let sounding;
  let [current, frame] = [articles[0], 0];

  /** @param {Element} article */
  function cardOf(article) {
    if (!cards.has(article) && article instanceof HTMLElement && article.querySelector("canvas")) {
      cards.set(article, new Card(article));
    }
    return cards.get(article);
  }

  /** @param {HTMLElement | undefined} article */
  function choose(article) {
    current.classList.remove("current");
    current = article ?? current;
    current.classList.add("current");
  }

  /** @param {number} step */
  function moveOn(step) {
    const shown = articles.filter((article) => !article.hidden);
    choose(shown[shown.indexOf(current) + step]);
    current.focus({ preventScroll: true });
    current.scrollIntoView({ block: "center" });
  }

  const watcher = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        const card = isIntersecting ? cardOf(target) : cards.get(target);
        if (card && isIntersecting) {
          inSight.add(card);
          card.draw();
        } else if (card) {
          // Its pixels are given back.
          inSight.delete(card);
          [card.roll.width, card.wave.width] = [0, 0];
        }
      }
    },
    { rootMargin: "400px" },
  );
  for (const article of articles) {
    watcher.observe(article);
    article.addEventListener("focusin", () => choose(article));
    article.addEventListener("click", ({ target }) => {
      choose(article);
      if (target instanceof HTMLButtonElement) cardOf(article)?.press(target);
    });
  }

  /** @type {Record<string, (card: Card | undefined) => void>} */
  const KEYS = {
    " ": (card) => card?.toggle(),
    arrowleft: (card) => card?.skipBars(-1),
    arrowright: (card) => card?.skipBars(1),
    b: (card) => card?.show(1 - card.side),
    n: (card) => card?.nextChange(),
    j: () => moveOn(1),
    k: () => moveOn(-1),
  };
  addEventListener("keydown", (event) => {
    const { target, key, ctrlKey, metaKey, altKey } = event;
    const isTaken = target instanceof Element && target.matches(key === " " ? "input, button, summary" : "input");
    const action = KEYS[key.toLowerCase()];
    if (action && !isTaken && !ctrlKey && !metaKey && !altKey) {
      event.preventDefault();
      action(cardOf(current));
    }
  });

  const [filter] = all(document, "#filter", HTMLInputElement);
  filter.addEventListener("input", () => {
    for (const article of articles) {
      const name = all(article, ".name", HTMLElement)[0].textContent ?? "";
      article.hidden = !name.toLowerCase().includes(filter.value.toLowerCase());
    }
    choose(articles.find((article) => !article.hidden));
  });

  const redraw = () => {
    for (const card of inSight) card.draw();
  };
  addEventListener("resize", redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
})();
