// Replace each interactive chart's picture by the chart itself. Without scripts the picture stays.
window.chartsDrawn = Promise.all(
  [...document.querySelectorAll("figure[data-chart]")].map(async (figure) => {
    const place = figure.appendChild(document.createElement("div"));
    const options = { mode: figure.dataset.mode, renderer: "svg", actions: false };
    try {
      const { view, vgSpec } = await vegaEmbed(place, JSON.parse(figure.dataset.chart), options);
      figure.view = view;
      figure.classList.toggle("dragged", JSON.stringify(vgSpec).includes("_translate_anchor"));
      figure.querySelector("img").remove();
    } catch (error) {
      place.remove();
      console.error(error);
    }
  }),
);
