/** What the user expects to find. A filter is its name, its gain, and either its cut-off or its first tap. */
export class WorkModel {
  /** Newest first, like the list. */
  snapshots = [];
  deletions = [];
  reference;
  compared;
  side = 0;
  sides = [{ filter: undefined, past: [], future: [] }];
  presets = new Map();
  /** The measurements in Measure, oldest first. */
  takes = [];

  get listed() {
    return this.snapshots.filter(({ deleted }) => !deleted);
  }

  get shown() {
    return this.listed.filter(({ shown }) => shown);
  }

  get current() {
    return this.sides[this.side];
  }

  setFilter(filter) {
    const { current } = this;
    Object.assign(current, { filter, past: [...current.past, current.filter], future: [] });
  }

  switchSides() {
    this.sides[1] ??= { filter: this.current.filter, past: [], future: [] };
    this.side = 1 - this.side;
  }

  stepFilter(from, to) {
    const { current } = this;
    if (current[from].length === 0) return;
    current[to].push(current.filter);
    current.filter = current[from].pop();
  }

  /** The steps to undo end with the window, and so does the list in Measure. */
  reopen() {
    this.takes = [];
    this.deletions = [];
    for (const side of this.sides) Object.assign(side, { past: [], future: [] });
  }
}
