// Draws the charts from the top down, letting the browser paint between them.

async function start() {
  const { berth_chart: berths, replay, ...others } = JSON.parse(byId("data").textContent);
  const breathe = () => new Promise((resume) => setTimeout(resume));
  addEventListener("resize", fitCharts);
  preparePrinting();
  if (berths) {
    await breathe();
    const view = new BerthView(figureOf("berth_chart").querySelector(".plot"), berths);
    const card = new ShipCard(view);
    const pick = (number) => card.pick(number);
    await view.start(pick);
    if (replay) {
      card.replay = new Replay(figureOf("replay"), replay, pick);
      await card.replay.start();
    }
  }
  for (const [name, chart] of Object.entries(others)) {
    await breathe();
    await showChart(figureOf(name), chart);
  }
  document.body.dataset.ready = "true";
}

start();
