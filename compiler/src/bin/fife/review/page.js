// Plays and draws the cards of the review page. Each card is set up when it first scrolls into view.
// `PlotData` is described in version.rs. Once it is unpacked, all times are in seconds.
(() => {
  /** @typedef {{ length: number, notes: number[], ramps: number[][], bars: number[], wave: number[], cycles: number[] }} PlotData */
  /** @typedef {{ time: number, pitch: number, volume: number, vibrato: number }} RampPoint */
  /** @typedef {{ start: number, end: number, pitch: number, voice: number, changed: boolean, ramps: RampPoint[] }} Note */
  /** @typedef {{ time: number, number: number }} Bar */
  /** @typedef {{ panel: HTMLElement, audio: HTMLAudioElement, length: number, notes: Note[], bars: Bar[], wave: number[], cycles: number[] }} Version */

  /** The piano roll shows the whole tune if it fits at this scale, and otherwise one page of it. */
  const MIN_PIXELS_PER_SECOND = 40;
  /** The height of the strip of bar numbers, in pixels. */
  const RULER_HEIGHT = 18;
  /** The length of one drawn cycle of vibrato, in pixels. */
  const VIBRATO_CYCLE = 8;

  /**
   * The elements under `parent` that match `selector` and are of the class `kind`.
   * @template {Element} T
   * @param {ParentNode} parent
   * @param {string} selector
   * @param {new () => T} kind
   */
  const all = (parent, selector, kind) =>
    [...parent.querySelectorAll(selector)].flatMap((node) => (node instanceof kind ? [node] : []));

  /** @param {string} name */
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

  /** @param {number} seconds */
  const formatTime = (seconds) => {
    const tenths = Math.round(seconds * 10);
    return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
  };

  /**
   * @param {number[]} packed
   * @param {number} start The start of the note.
   * @returns {RampPoint[]}
   */
  const unpackRamps = (packed, start) =>
    Array.from({ length: packed.length / 4 }, (_, index) => {
      const [after, cents, volume, vibrato] = packed.slice(4 * index, 4 * index + 4);
      return { time: start + after / 1000, pitch: cents / 100, volume, vibrato: vibrato / 100 };
    });

  /**
   * A note's pitch, volume and vibrato at `time`.
   * @param {RampPoint[]} points
   * @param {number} time
   */
  function rampsAt(points, time) {
    const index = Math.max(0, points.findLastIndex((point) => point.time <= time));
    const [from, to = from] = points.slice(index, index + 2);
    const progress = to.time > from.time ? (time - from.time) / (to.time - from.time) : 0;
    const mix = (/** @type {"pitch" | "volume" | "vibrato"} */ key) => from[key] + (to[key] - from[key]) * progress;
    return { pitch: mix("pitch"), volume: mix("volume"), vibrato: mix("vibrato") };
  }

  /**
   * The outline of a note with ramps: a ribbon that follows its pitch, and is thicker where it is louder.
   * @param {RampPoint[]} points
   * @param {{ left: number, right: number, thickness: number }} box In pixels, with the thickness at the middle volume.
   * @param {(x: number) => number} timeAt
   * @param {(pitch: number) => number} y
   */
  function ribbon(points, { left, right, thickness }, timeAt, y) {
    const volumes = points.map((point) => point.volume);
    const middle = (volumes.reduce((a, b) => Math.min(a, b)) + volumes.reduce((a, b) => Math.max(a, b))) / 2 || 1;
    const columns = Array.from({ length: Math.max(0, Math.ceil(right - left)) + 1 }, (_, index) => {
      const x = Math.min(left + index, right);
      const { pitch, volume, vibrato } = rampsAt(points, timeAt(x));
      const centre = y(pitch + vibrato * Math.sin((2 * Math.PI * index) / VIBRATO_CYCLE));
      return { x, centre, half: Math.max(0.5, (thickness * volume) / middle / 2) };
    });
    const path = new Path2D();
    for (const { x, centre, half } of columns) path.lineTo(x, centre - half);
    for (const { x, centre, half } of columns.reverse()) path.lineTo(x, centre + half);
    path.closePath();
    return path;
  }

  /**
   * @param {PlotData} plot
   * @param {HTMLElement} panel
   * @returns {Version}
   */
  function unpackVersion({ length, notes, ramps, bars, wave, cycles }, panel) {
    let start = 0;
    const rampsOfNote = new Map(ramps.map((packed) => [packed[0], packed.slice(1)]));
    return {
      panel,
      audio: all(panel, "audio", HTMLAudioElement)[0],
      length: length / 1000,
      notes: Array.from({ length: notes.length / 5 }, (_, index) => {
        const [wait, held, tenths, voice, changed] = notes.slice(5 * index, 5 * index + 5);
        start += wait / 1000;
        const points = unpackRamps(rampsOfNote.get(index) ?? [], start);
        return { start, end: start + held / 1000, pitch: tenths / 10, voice, changed: changed === 1, ramps: points };
      }),
      bars: Array.from({ length: bars.length / 2 }, (_, index) => ({ time: bars[2 * index] / 1000, number: bars[2 * index + 1] })),
      wave,
      cycles,
    };
  }

  /**
   * Clears a canvas, and sizes its bitmap in device pixels. PlotData still uses CSS pixels.
   * @param {HTMLCanvasElement} canvas
   */
  function resetCanvas(canvas) {
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(devicePixelRatio, devicePixelRatio);
    return { context, width, height };
  }

  class Card {
    /** @param {HTMLElement} article */
    constructor(article) {
      /** @type {{ takes: PlotData[], anchors: number[][] }} */
      const data = JSON.parse(all(article, "script", HTMLScriptElement)[0].text);
      const panels = all(article, ".take", HTMLElement);
      this.article = article;
      /** The new version first. An index into this list is called a side. */
      this.versions = data.takes.map((plot, side) => unpackVersion(plot, panels[side]));
      /** For each bar that both versions have, its start in each, indexed by side. */
      this.anchors = data.anchors.map(([old, now]) => [now, old]);
      this.side = 0;
      const [roll, wave, cycles] = all(article, "canvas", HTMLCanvasElement);
      this.roll = roll;
      this.wave = wave;
      this.cycles = cycles;
      /** The top of the plot of cycles. Both versions share it, so that they can be compared. */
      this.mostCycles = Math.max(1, ...this.versions.flatMap((version) => version.cycles));
      const pitches = this.versions.flatMap((version) => version.notes.flatMap((note) => [note, ...note.ramps])).map(({ pitch }) => pitch);
      this.lowest = pitches.reduce((a, b) => Math.min(a, b), 127) - 2;
      this.highest = pitches.reduce((a, b) => Math.max(a, b), this.lowest + 14) + 2;
      this.addListeners();
      // Until it is played, a long tune is scrolled to its first change.
      this.initialScroll = this.version.notes.find((note) => note.changed)?.start ?? 0;
    }

    get version() {
      return this.versions[this.side];
    }

    /** The range of time that the roll shows. It jumps by 80% of its width, and does not scroll smoothly. */
    get view() {
      const { length, audio } = this.version;
      const span = Math.min(length, this.roll.clientWidth / MIN_PIXELS_PER_SECOND) || 1;
      const page = Math.floor((audio.currentTime + this.initialScroll) / (0.8 * span));
      return { from: Math.max(0, Math.min(page * 0.8 * span - 0.05 * span, length - span)), span };
    }

    addListeners() {
      for (const { audio } of this.versions) {
        audio.addEventListener("play", () => this.animate());
        for (const event of ["pause", "seeked"]) audio.addEventListener(event, () => this.draw());
      }
      /** @param {MouseEvent} event @param {HTMLElement} canvas */
      const fractionOf = (event, canvas) => (event.clientX - canvas.getBoundingClientRect().left) / canvas.clientWidth;
      this.roll.addEventListener("click", (event) => this.seek(this.view.from + fractionOf(event, this.roll) * this.view.span));
      for (const strip of [this.wave, this.cycles]) {
        strip.addEventListener("click", (event) => this.seek(fractionOf(event, strip) * this.version.length));
      }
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
      if (playingCard !== this) playingCard?.version.audio.pause();
      playingCard = this;
      this.initialScroll = 0;
      // A pause before the file has loaded rejects the promise, which is not an error.
      this.version.audio.play().catch(() => this.draw());
    }

    toggle() {
      if (this.version.audio.paused) this.play();
      else this.version.audio.pause();
    }

    /** @param {number} time */
    seek(time) {
      this.initialScroll = 0;
      this.version.audio.currentTime = Math.max(0, Math.min(time, this.version.length));
      this.draw();
    }

    /** @param {number} count */
    skipBars(count) {
      const { bars, audio } = this.version;
      const index = bars.findLastIndex((bar) => bar.time <= audio.currentTime + 0.01);
      this.seek(bars[Math.max(0, Math.min(index + count, bars.length - 1))].time);
    }

    nextChange() {
      const { notes, bars, audio } = this.version;
      const barEnd = bars.find((bar) => bar.time > audio.currentTime + 0.01)?.time ?? 0;
      const next = notes.find((note) => note.changed && note.start >= barEnd - 0.01) ?? notes.find((note) => note.changed);
      if (next) this.seek(bars.findLast((bar) => bar.time <= next.start + 0.01)?.time ?? 0);
    }

    /**
     * Switches to the other version at the same place in the music, interpolating between anchors.
     * @param {number} side
     */
    show(side) {
      const { audio, panel } = this.version;
      if (side === this.side || side >= this.versions.length) return;
      const points = [[0, 0], ...this.anchors, this.versions.map((version) => version.length)];
      const index = Math.min(points.findLastIndex((point) => point[this.side] <= audio.currentTime), points.length - 2);
      const [from, to] = points.slice(index, index + 2);
      const [own, other] = [this.side, side].map((each) => {
        // Bars that only one side has must not stretch the bar before them.
        const next = this.versions[each].bars.find((bar) => bar.time > from[each] + 0.01);
        return Math.min(to[each], next?.time ?? to[each]) - from[each];
      });
      const time = Math.min(from[side] + ((audio.currentTime - from[this.side]) / (own || 1)) * other, to[side]);
      const [wasPlaying, initialScroll] = [!audio.paused, this.initialScroll];
      audio.pause();
      this.side = side;
      panel.hidden = true;
      this.version.panel.hidden = false;
      for (const button of all(this.article, "[data-side]", HTMLElement)) {
        button.ariaPressed = String(button.dataset.side === String(side));
      }
      this.version.audio.currentTime = time;
      this.initialScroll = initialScroll;
      if (wasPlaying) this.play();
      this.draw();
    }

    animate() {
      cancelAnimationFrame(frame);
      this.draw();
      if (!this.version.audio.paused) frame = requestAnimationFrame(() => this.animate());
    }

    draw() {
      const { audio, panel, length } = this.version;
      all(this.article, ".play", HTMLElement)[0].ariaPressed = String(!audio.paused);
      all(panel, "output", HTMLOutputElement)[0].value = formatTime(audio.currentTime);
      this.wave.ariaValueMax = String(length);
      this.wave.ariaValueNow = audio.currentTime.toFixed(1);
      this.drawRoll();
      this.drawWave();
      this.drawCycles();
    }

    drawRoll() {
      const { context, width, height } = resetCanvas(this.roll);
      const [{ from, span }, { notes, bars, audio }] = [this.view, this.version];
      const [line, faint, accent, lightness] = ["line", "faint", "changed", "lightness"].map(colour);
      const x = (/** @type {number} */ time) => ((time - from) / span) * width;
      const row = (height - RULER_HEIGHT) / (this.highest - this.lowest);
      context.font = "11px system-ui, sans-serif";
      let nextLabelX = -Infinity;
      for (const bar of bars.filter(({ time }) => time >= from && time < from + span)) {
        context.fillStyle = line;
        context.fillRect(Math.round(x(bar.time)), 0, 1, height);
        if (x(bar.time) < nextLabelX) continue;
        context.fillStyle = faint;
        context.fillText(String(bar.number), x(bar.time) + 4, 13);
        nextLabelX = x(bar.time) + 26;
      }
      const hasChanges = notes.some((note) => note.changed);
      context.strokeStyle = accent;
      context.lineJoin = "round";
      for (const note of notes.filter(({ start, end }) => end > from && start < from + span)) {
        const [left, top] = [x(note.start), RULER_HEIGHT + (this.highest - note.pitch - 0.5) * row];
        const [noteWidth, tall] = [Math.max(1.5, x(note.end) - left - 1), Math.max(2.5, row - 0.5)];
        context.globalAlpha = hasChanges && !note.changed ? 0.45 : 1;
        // 137.5 degrees is the golden angle, which keeps the hues of any number of voices apart.
        context.fillStyle = `hsl(${205 + 137.5 * note.voice} 62% ${lightness})`;
        if (note.ramps.length > 0) {
          const box = { left: Math.max(left, -5), right: Math.min(left + noteWidth, width + 5), thickness: tall };
          const y = (/** @type {number} */ pitch) => top + tall / 2 - (pitch - note.pitch) * row;
          const outline = ribbon(note.ramps, box, (pixel) => from + (pixel / width) * span, y);
          // The fill covers the inner half of the stroke.
          context.lineWidth = 4;
          if (note.changed) context.stroke(outline);
          context.fill(outline);
        } else {
          context.lineWidth = 2;
          context.fillRect(left, top, noteWidth, tall);
          if (note.changed) context.strokeRect(left - 2.5, top - 2.5, noteWidth + 5, tall + 5);
        }
      }
      context.globalAlpha = 1;
      context.fillStyle = colour("ink");
      context.fillRect(x(audio.currentTime), 0, 1.5, height);
    }

    drawWave() {
      const { context, width, height } = resetCanvas(this.wave);
      const [{ from, span }, { wave, notes, length, audio }] = [this.view, this.version];
      const [line, faint, accent, changed] = ["line", "faint", "accent", "changed"].map(colour);
      const x = (/** @type {number} */ time) => (time / length) * width;
      context.fillStyle = line;
      if (span < length) context.fillRect(x(from), 0, x(span), height);
      const step = width / wave.length;
      wave.forEach((peak, index) => {
        const tall = Math.max(1, (peak / 99) * (height - 6));
        context.fillStyle = index * step < x(audio.currentTime) ? accent : faint;
        context.fillRect(index * step, (height - tall) / 2, step * 0.7, tall);
      });
      context.fillStyle = changed;
      for (const note of notes.filter((note) => note.changed)) {
        context.fillRect(x(note.start), height - 4, Math.max(4, x(note.end - note.start)), 4);
      }
    }

    /** Plots the dearest block of each moment, marks the worst, and gives the cycles at the position. */
    drawCycles() {
      const { context, width, height } = resetCanvas(this.cycles);
      const { cycles, length, audio } = this.version;
      const [worst, step] = [Math.max(...cycles), width / cycles.length];
      const y = (/** @type {number} */ value) => height - (value / this.mostCycles) * (height - 3);
      const area = new Path2D();
      area.moveTo(0, height);
      cycles.forEach((value, index) => {
        area.lineTo(index * step, y(value));
        area.lineTo((index + 1) * step, y(value));
      });
      area.lineTo(width, height);
      context.fillStyle = colour("accent");
      context.globalAlpha = 0.3;
      context.fill(area);
      context.globalAlpha = 1;
      context.fillRect(cycles.indexOf(worst) * step, y(worst), Math.max(2, step), height);
      const progress = Math.min(audio.currentTime / length || 0, 1);
      const now = cycles[Math.min(Math.floor(progress * cycles.length), cycles.length - 1)];
      context.fillStyle = colour("ink");
      context.fillRect(progress * width, 0, 1.5, height);
      context.font = "11px system-ui, sans-serif";
      context.fillText(`${now} cycles a sample here, ${worst} at worst`, 6, height - 6);
    }
  }

  const articles = all(document, "article", HTMLElement);
  /** @type {Map<Element, Card>} */
  const cards = new Map();
  /** @type {Set<Card>} */
  const visibleCards = new Set();
  /** @type {Card | undefined} */
  let playingCard;
  let [current, frame] = [articles[0], 0];

  /** @param {Element} article */
  function cardOf(article) {
    if (!cards.has(article) && article instanceof HTMLElement && article.querySelector("canvas")) {
      cards.set(article, new Card(article));
    }
    return cards.get(article);
  }

  /** @param {HTMLElement | undefined} article */
  function select(article) {
    current.classList.remove("current");
    current = article ?? current;
    current.classList.add("current");
  }

  /** @param {number} step */
  function selectNeighbour(step) {
    const shown = articles.filter((article) => !article.hidden);
    select(shown[shown.indexOf(current) + step]);
    current.focus({ preventScroll: true });
    current.scrollIntoView({ block: "center" });
  }

  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        const card = isIntersecting ? cardOf(target) : cards.get(target);
        if (card && isIntersecting) {
          visibleCards.add(card);
          card.draw();
        } else if (card) {
          // Free the bitmaps of a card that is out of view.
          visibleCards.delete(card);
          card.roll.width = 0;
          card.wave.width = 0;
          card.cycles.width = 0;
        }
      }
    },
    { rootMargin: "400px" },
  );
  for (const article of articles) {
    observer.observe(article);
    article.addEventListener("focusin", () => select(article));
    article.addEventListener("click", ({ target }) => {
      select(article);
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
    j: () => selectNeighbour(1),
    k: () => selectNeighbour(-1),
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
    select(articles.find((article) => !article.hidden));
  });

  const redraw = () => {
    for (const card of visibleCards) card.draw();
  };
  addEventListener("resize", redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
})();
