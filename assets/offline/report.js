// Draws the figures of a study's report.
for (const [id, figure] of Object.entries(JSON.parse(document.getElementById("data").textContent))) {
  Plotly.newPlot(id, figure.data, { ...figure.layout, height: 340 }, { displayModeBar: false, responsive: true });
}
