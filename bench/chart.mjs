// Draws the time for one advised call, on a logarithmic scale, since the figures span four powers of ten.
const [WIDTH, LEFT, ROW, POWERS] = [720, 130, 19, 5];
const x = (nanoseconds) => LEFT + ((Math.log10(nanoseconds) + 0.5) / (POWERS + 0.5)) * (WIDTH - LEFT - 20);

export function drawChart(calls, scenarios) {
  const bars = [];
  let y = 18;
  for (const scenario of scenarios) {
    bars.push(`<text x="8" y="${(y += ROW + 8)}" font-weight="bold">${scenario}</text>`);
    for (const [name, time] of Object.entries(calls[scenario]).filter(([, each]) => each)) {
      y += ROW;
      bars.push(
        `<text x="${LEFT - 8}" y="${y}" text-anchor="end">${name}</text>`,
        `<rect x="${LEFT}" y="${y - 12}" width="${(x(time) - LEFT).toFixed(1)}" height="15" fill="${name === "Heddle" ? "#c2410c" : "#94a3b8"}"/>`,
        `<text x="${(x(time) + 5).toFixed(1)}" y="${y}">${time < 100 ? time.toFixed(1) : Math.round(time).toLocaleString("en")}</text>`,
      );
    }
  }
  const grid = Array.from({ length: POWERS }, (_, power) => {
    const at = x(10 ** power).toFixed(1);
    const label = `${(10 ** power).toLocaleString("en")} ns`;
    return `<path d="M${at} 28V${y + 8}" stroke="#e2e8f0"/><text x="${at}" y="20" text-anchor="middle" fill="#475569">${label}</text>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 16}" font-family="sans-serif" font-size="12" role="img">`,
    "<title>Nanoseconds for one advised call, on a logarithmic scale</title>",
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
