// Work every slider, menu and button of one Vega chart, and say what is wrong. See browser.py.
async (figure) => {
  const MOST_POSITIONS = 21;
  const faults = [];
  const svg = () => figure.querySelector("svg.marks");
  if (!svg()) return { controls: 0, faults: ["was not drawn"] };
  const isDrawn = (item) => item.tagName !== "path" || item.getAttribute("d");
  const layers = () =>
    [...svg().querySelectorAll("g.role-mark")].map((g) => [...g.children].some(isDrawn));
  // Not the title: a caption may change over a chart that does not.
  const picture = () =>
    [...svg().querySelectorAll("g.role-mark, g.role-axis")].map((g) => g.innerHTML).join();
  if (!layers().some(Boolean)) faults.push("is empty");

  const act = async (input, change) => {
    Object.assign(input, change);
    for (const kind of ["input", "change"]) input.dispatchEvent(new Event(kind, { bubbles: true }));
    await figure.view.runAsync();
  };
  // Each position is [input, change]. The last one puts the control back.
  const positions = (control) => {
    const inputs = [...control.querySelectorAll("input, select")];
    const [input] = inputs;
    if (input.type === "radio")
      return [...inputs, inputs.find((i) => i.checked) ?? input].map((i) => [i, { checked: true }]);
    if (input.type === "checkbox")
      return [input.checked, !input.checked, input.checked].map((checked) => [input, { checked }]);
    if (input.tagName === "SELECT")
      return [...input.options, input].map(({ value }) => [input, { value }]);
    const steps = Math.floor((input.max - input.min) / input.step + 1e-9);
    const n = Math.min(steps, MOST_POSITIONS - 1);
    const at = (i) => +input.min + Math.round((i * steps) / n) * input.step;
    const values = [...Array(n + 1).keys()].map(at);
    return [...values, input.value].map((value) => [input, { value }]);
  };

  const controls = [...figure.querySelectorAll(".vega-bind")];
  for (const control of controls) {
    const name = `"${control.querySelector(".vega-bind-name").textContent.trim()}"`;
    const seen = [];
    for (const [input, change] of positions(control)) {
      await act(input, change);
      seen.push({ at: input.value, picture: picture(), layers: layers() });
    }
    seen.pop();
    if (new Set(seen.map((s) => s.picture)).size < 2) faults.push(`does not change with ${name}`);
    const slides = control.querySelector("input[type=range]");
    seen.forEach((now, i) => {
      // A layer that blinks out at one position is usually a float compared with ==.
      const blinks = (drawn, j) => !drawn && seen[i - 1]?.layers[j] && seen[i + 1]?.layers[j];
      if (!now.layers.some(Boolean)) faults.push(`is empty with ${name} at ${now.at}`);
      else if (slides && now.layers.some(blinks)) faults.push(`loses a layer with ${name} at ${now.at}`);
    });
  }
  return { controls: controls.length, faults };
}
