// Drawing a chart in its <figure>, switching its views, and fitting it to the screen or to paper.

function figureOf(name) {
  return [...document.querySelectorAll("figure")].find((figure) => figure.dataset.chart === name);
}

// A page in a hidden frame has no width, which Plotly refuses.
function widthOf(plot) {
  return Math.max(plot.clientWidth, 240);
}

// A narrow screen shows less time at once, so that bars stay readable.
function shareOfSpan(plot) {
  return Math.min(1, Math.max(0.4, plot.clientWidth / 900));
}

// The buttons are listed one by one, so that none of Plotly's that leads to a website can appear.
function draw(plot, view, buttons = []) {
  const options = { displaylogo: false, showTips: false, doubleClick: false };
  const layout = { ...view.layout, width: widthOf(plot), datarevision: widthOf(plot) };
  const resized = plot.layout && plot.layout.width !== layout.width;
  const drawn = Plotly.react(plot, view.data, layout, { ...options, modeBarButtons: [[...buttons, "toImage"]] });
  // A legend that now needs fewer rows is first put where its old margin was, over the bars.
  return resized ? Plotly.redraw(plot) : drawn;
}

function showChart(figure, chart) {
  const menu = figure.querySelector("select.views");
  const show = () => draw(figure.querySelector(".plot"), structuredClone(chart.views[menu?.selectedIndex ?? 0]));
  menu?.addEventListener("change", show);
  figure.querySelector(".plot").refit = show;
  return show();
}

// Each chart draws itself afresh, since what it shows depends on its width.
function fitCharts() {
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    if (plot.layout.width !== widthOf(plot)) plot.refit();
  }
}

function preparePrinting() {
  const details = document.querySelector("details") ?? {};
  let wasOpen = false;
  addEventListener("beforeprint", () => {
    [wasOpen, details.open] = [details.open, true];
    document.body.classList.add("printing");
    fitCharts();
  });
  addEventListener("afterprint", () => {
    details.open = wasOpen;
    document.body.classList.remove("printing");
    fitCharts();
  });
}
